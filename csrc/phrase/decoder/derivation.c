/* Turning a path into a derivation: its text, its links and its feature scores. The search carries
 * only the weighted total, so each feature's own score is computed again here. */
#include "phrase/decoder/search.h"
#include "phrase/decoder/table_line.h"

/* The translation options of a path, in the order in which they were applied. */
typedef struct option_sequence {
    const wo_phrase_option **options;
    size_t count;
} option_sequence;

static void score_phrases(const wo_phrase_system *system, option_sequence path, float *scores) {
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

static float score_lm(wo_phrase_search *search, size_t index, option_sequence path) {
    wo_lm_state state = search->system->lms[index]->begin;
    float score = 0;
    for (size_t i = 0; i < path.count; i++)
        score += wo_phrase_score_target(&search->cache, index, path.options[i]->target,
                                        i + 1 == path.count, &state);
    return score;
}

static float score_feature(const wo_context *context, size_t index, option_sequence path,
                           char *state) {
    float score = 0;
    for (size_t i = 0; i < path.count; i++) {
        const wo_phrase *phrase = &path.options[i]->phrases[index];
        score += phrase->score + wo_feature_extend(context, state, phrase, state);
    }
    return score;
}

static bool score_derivation(wo_phrase_search *search, option_sequence path) {
    const wo_phrase_system *system = search->system;
    float *scores = WO_TAKE_ZEROED(&search->scratch, float, wo_phrase_column_count(system));
    char *state = wo_arena_zeroed(&search->scratch, 1, search->builder.state_size);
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

/* Joins the target phrases into the derivation's text, links and segments. */
static bool assemble_text(wo_phrase_derivation *derivation, option_sequence path, wo_arena *arena) {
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
    int32_t target_length = 0;
    for (size_t i = 0; i < path.count; i++) {
        const wo_phrase_target *target = path.options[i]->target;
        wo_phrase_span source = path.options[i]->source;
        memcpy(text, target->text.data, target->text.size);
        text += target->text.size;
        for (size_t l = 0; l < target->link_count; l++)
            *links++ = (wo_link){source.begin + target->links[l].source,
                                 target_length + target->links[l].target};
        segments[i] = (wo_phrase_segment){source.begin, source.end, target_length,
                                          target_length + (int32_t)target->length};
        target_length = segments[i].target_end;
    }
    return true;
}

wo_status wo_phrase_next_derivation(wo_phrase_search *search,
                                    const wo_phrase_derivation **derivation, wo_error *error) {
    *derivation = NULL;
    if (!search->goal) return WO_OK;
    search->latest = wo_phrase_next_path(&search->finder, search->goal, search->latest);
    const wo_phrase_path *last = search->latest;
    if (!last) {
        search->goal = NULL;
        return search->arena.failed ? wo_no_memory(error) : WO_OK;
    }
    wo_arena_reset(&search->scratch);
    option_sequence path = {WO_TAKE(&search->scratch, const wo_phrase_option *, last->length),
                            last->length};
    if (!path.options) return wo_no_memory(error);
    for (const wo_phrase_path *at = last; at->length; at = at->prefix)
        path.options[at->length - 1] = at->option;
    search->derivation = (wo_phrase_derivation){.score = last->score, .segment_count = path.count};
    if (!score_derivation(search, path) ||
        !assemble_text(&search->derivation, path, &search->scratch))
        return wo_no_memory(error);
    *derivation = &search->derivation;
    return WO_OK;
}
