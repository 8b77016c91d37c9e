/* Spelling out a path. The search carries one weighted score, so each feature's is found here. */
#include "phrase/decoder/search.h"
#include "phrase/decoder/table_line.h"

typedef struct steps {
    const wo_phrase_option **options;
    size_t count;
} steps;

static void score_phrases(const wo_phrase_system *system, steps path, float *scores) {
    for (size_t i = 0; i < path.count; i++) {
        const wo_phrase_option *option = path.options[i];
        const wo_phrase_target *target = option->target;
        wo_phrase_span previous = i ? path.options[i - 1]->source : (wo_phrase_span){0};
        wo_phrase_orientation orientation = wo_phrase_orientation_of(previous, option->source);
        scores[WO_PHRASE_COLUMN_DISTORTION] -=
            (float)wo_phrase_distortion_of(previous, option->source);
        scores[WO_PHRASE_COLUMN_WORDS] -= (float)target->length;
        scores[WO_PHRASE_COLUMN_PHRASES] += 1;
        scores[WO_PHRASE_COLUMN_BACKWARD + orientation] +=
            target->orientations.backward[orientation];
        if (i)
            scores[WO_PHRASE_COLUMN_FORWARD + orientation] +=
                path.options[i - 1]->target->orientations.forward[orientation];
        if (!target->table_scores) scores[WO_PHRASE_COLUMN_UNKNOWN] += WO_PHRASE_LOWEST_SCORE;
        for (size_t s = 0; target->table_scores && s < system->table->score_count; s++)
            scores[WO_PHRASE_COLUMN_TABLE + s] += target->table_scores[s];
    }
}

static float score_lm(wo_phrase_search *search, size_t index, steps path) {
    wo_lm_state state = search->system->lms[index]->begin;
    float score = 0;
    for (size_t i = 0; i < path.count; i++)
        score += wo_phrase_score_target(&search->cache, index, path.options[i]->target,
                                        i + 1 == path.count, &state);
    return score;
}

static float score_feature(const wo_context *context, size_t index, steps path, char *state) {
    float score = 0;
    for (size_t i = 0; i < path.count; i++) {
        const wo_phrase *phrase = &path.options[i]->phrases[index];
        score += phrase->score + wo_feature_extend(context, state, phrase, state);
    }
    return score;
}

static bool score(wo_phrase_search *search, steps path) {
    const wo_phrase_system *system = search->system;
    float *scores = WO_TAKE_ZEROED(&search->scratch, float, wo_phrase_column_count(system));
    char *state = wo_arena_zeroed(&search->scratch, 1, search->frontier.state_size);
    if (search->scratch.failed) return false;
    search->derivation.scores = scores;
    /* Moses gives an empty sentence no score at all, not even for its end. */
    if (!path.count) return true;
    score_phrases(system, path, scores);
    for (size_t i = 0; i < system->lm_count; i++)
        scores[wo_phrase_lm_column(system) + i] = score_lm(search, i, path);
    for (size_t f = 0; f < system->feature_count; f++)
        scores[wo_phrase_feature_column(system) + f] =
            score_feature(search->options.contexts[f], f, path, state + search->state_offsets[f]);
    return true;
}

static bool spell(wo_phrase_derivation *derivation, steps path, wo_arena *arena) {
    for (size_t i = 0; i < path.count; i++) {
        derivation->text.size += path.options[i]->target->text.size;
        derivation->link_count += path.options[i]->target->link_count;
    }
    char *text = WO_TAKE(arena, char, derivation->text.size);
    wo_link *links = WO_TAKE(arena, wo_link, derivation->link_count);
    wo_phrase_segment *segments = WO_TAKE(arena, wo_phrase_segment, path.count);
    if (arena->failed) return false;
    derivation->text.data = text;
    derivation->links = links;
    derivation->segments = segments;
    int32_t written = 0;
    for (size_t i = 0; i < path.count; i++) {
        const wo_phrase_target *target = path.options[i]->target;
        wo_phrase_span source = path.options[i]->source;
        memcpy(text, target->text.data, target->text.size);
        text += target->text.size;
        for (size_t l = 0; l < target->link_count; l++)
            *links++ = (wo_link){source.begin + target->links[l].source,
                                 written + target->links[l].target};
        segments[i] = (wo_phrase_segment){source.begin, source.end, written,
                                          written + (int32_t)target->length};
        written = segments[i].target_end;
    }
    return true;
}

wo_status wo_phrase_next_derivation(wo_phrase_search *search,
                                    const wo_phrase_derivation **derivation, wo_error *error) {
    *derivation = NULL;
    if (!search->goal) return WO_OK;
    const wo_phrase_path *last = search->latest =
        wo_phrase_next_path(&search->finder, search->goal, search->latest);
    if (!last) {
        search->goal = NULL;
        return search->arena.failed ? wo_no_memory(error) : WO_OK;
    }
    wo_arena_reset(&search->scratch);
    steps path = {WO_TAKE(&search->scratch, const wo_phrase_option *, last->length), last->length};
    if (!path.options) return wo_no_memory(error);
    for (const wo_phrase_path *at = last; at->length; at = at->before)
        path.options[at->length - 1] = at->option;
    search->derivation = (wo_phrase_derivation){.score = last->score, .segment_count = path.count};
    if (!score(search, path) || !spell(&search->derivation, path, &search->scratch))
        return wo_no_memory(error);
    *derivation = &search->derivation;
    return WO_OK;
}
