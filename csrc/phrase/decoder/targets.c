#include "phrase/decoder/targets.h"

#include <stdlib.h>

#include "core/base/heap.h"
#include "phrase/decoder/table_line.h"

/* This many targets take about 30 MB. */
enum { MAX_CACHED_TARGETS = 1 << 17 };

static wo_text target_of(const wo_phrase_table_entry *pair) {
    return (wo_text){pair->target, pair->target_size};
}

/* Returns the weighted sum of the phrase penalty, the word penalty and the table's scores. An
 * unknown word has no `table_scores`, and gets its own penalty instead. */
static float context_free_score(const wo_phrase_system *system, const float *table_scores,
                                size_t length) {
    const float *weights = system->weights;
    float score =
        weights[WO_PHRASE_COLUMN_PHRASES] - weights[WO_PHRASE_COLUMN_WORDS] * (float)length;
    if (!table_scores) return score + weights[WO_PHRASE_COLUMN_UNKNOWN] * WO_PHRASE_LOWEST_SCORE;
    for (size_t i = 0; i < system->table->score_count; i++)
        score += weights[WO_PHRASE_COLUMN_TABLE + i] * table_scores[i];
    return score;
}

/* Moses' features are natural logarithms, whereas a language model's scores are to base 10. */
static float lm_weight(const wo_phrase_system *system, size_t lm) {
    return system->weights[wo_phrase_lm_column(system) + lm] * WO_LN_10;
}

/* Returns the score by which a source phrase's translations are ranked for the table limit. */
static float estimate(const wo_phrase_system *system, const wo_phrase_table_entry *pair) {
    wo_text text = target_of(pair);
    float score = context_free_score(system, pair->scores, wo_count_tokens(text));
    for (size_t lm = 0; lm < system->lm_count; lm++)
        score +=
            lm_weight(system, lm) * (float)wo_lm_score_line(system->lms[lm], text, false, false);
    return score;
}

/* Scores a phrase with no left context, fills in a step for each word, and returns the total. */
static float score_lm_steps(const wo_lm *lm, wo_text text, wo_lm_step *steps) {
    wo_lm_state state = WO_LM_NO_CONTEXT;
    size_t count = 0;
    for (wo_text token; wo_next_token(&text, &token);) {
        uint32_t word = wo_lm_word(lm, token);
        float score = wo_lm_score(lm, &state, word);
        steps[count++] = (wo_lm_step){word, state, score};
    }
    /* So far each `rest` holds the word's own score. It becomes the sum of those after it. */
    float rest = 0;
    while (count--) {
        float own = steps[count].rest;
        steps[count].rest = rest;
        rest += own;
    }
    return rest;
}

/* Stores the target's words and their hashes. The key of the whole text is a polynomial hash, so
 * the key of a translation can be built up phrase by phrase. */
static bool set_text(wo_text text, wo_phrase_target *target, wo_arena *arena) {
    static const uint64_t BASE = 0x9e3779b97f4a7c15u;
    uint64_t *word_keys = WO_TAKE(arena, uint64_t, target->length);
    char *spaced = WO_TAKE(arena, char, text.size + 1);
    if (arena->failed) return false;
    target->word_keys = word_keys;
    target->text = (wo_text){spaced, 0};
    target->key_shift = 1;
    for (wo_text word; wo_next_token(&text, &word); word_keys++) {
        *word_keys = wo_phrase_token_key(word);
        target->key = target->key * BASE + *word_keys;
        target->key_shift *= BASE;
        memcpy(spaced + target->text.size, word.data, word.size);
        target->text.size += word.size;
        spaced[target->text.size++] = ' ';
    }
    return true;
}

/* Completes a target whose links and table scores are set, except for its orientation scores. */
static bool prepare_target(wo_phrase_target_cache *cache, wo_text text, wo_phrase_target *target) {
    const wo_phrase_system *system = cache->system;
    target->number = cache->last_number + 1;
    cache->last_number += system->lm_count ? (uint32_t)system->lm_count : 1;
    target->length = (uint32_t)wo_count_tokens(text);
    target->estimate = target->score =
        context_free_score(system, target->table_scores, target->length);
    wo_lm_step *steps = WO_TAKE(&cache->arena, wo_lm_step, system->lm_count * target->length);
    if (!steps) return false;
    target->lm_steps = steps;
    for (size_t lm = 0; lm < system->lm_count; lm++, steps += target->length)
        target->estimate += lm_weight(system, lm) * score_lm_steps(system->lms[lm], text, steps);
    return set_text(text, target, &cache->arena);
}

static void set_orientation_scores(const wo_phrase_system *system, uint64_t source,
                                   wo_phrase_target *target) {
    uint64_t key = 0;
    for (size_t i = 0; i < target->length; i++) key = wo_hash_pair(key, target->word_keys[i]);
    wo_phrase_orientation_scores scores =
        wo_phrase_orientation_scores_of(system->reordering, source, key);
    target->orientations = scores;
    for (size_t i = 0; i < WO_PHRASE_ORIENTATIONS; i++) {
        scores.backward[i] *= system->weights[WO_PHRASE_COLUMN_BACKWARD + i];
        scores.forward[i] *= system->weights[WO_PHRASE_COLUMN_FORWARD + i];
    }
    target->weighted_orientations = scores;
    target->forward_key = wo_hash_text((wo_text){(char *)scores.forward, sizeof scores.forward});
}

/* Makes targets of the best entries in the list that starts at `latest`, up to the table limit. */
static bool rank_targets(wo_phrase_target_cache *cache, uint64_t source,
                         const wo_phrase_table_entry *latest, wo_phrase_target_list *list) {
    const wo_phrase_system *system = cache->system;
    size_t count = 0, ranked = 0;
    for (const wo_phrase_table_entry *pair = latest; pair; pair = pair->earlier)
        count += pair->count >= system->min_count;
    list->count = count < system->table_limit ? count : system->table_limit;
    wo_arena_reset(&cache->scratch);
    const wo_phrase_table_entry **pairs =
        WO_TAKE(&cache->scratch, const wo_phrase_table_entry *, count);
    wo_ranked *heap = WO_TAKE(&cache->scratch, wo_ranked, count);
    wo_phrase_target *targets = WO_TAKE(&cache->arena, wo_phrase_target, list->count);
    if (!pairs || !heap || !targets) return false;
    for (const wo_phrase_table_entry *pair = latest; pair; pair = pair->earlier) {
        if (pair->count < system->min_count) continue;
        pairs[--count] = pair;
        wo_heap_push(heap, &ranked, wo_rank(estimate(system, pair), count));
    }
    for (size_t i = 0; i < list->count; i++) {
        const wo_phrase_table_entry *pair = pairs[wo_ranked_item(wo_heap_pop(heap, &ranked))];
        targets[i] = (wo_phrase_target){
            .links = pair->links, .link_count = pair->link_count, .table_scores = pair->scores};
        if (!prepare_target(cache, target_of(pair), &targets[i])) return false;
    }
    /* These lookups have a loop of their own so that their cache misses overlap. */
    for (size_t i = 0; i < list->count; i++) set_orientation_scores(system, source, &targets[i]);
    list->items = targets;
    return true;
}

bool wo_phrase_find_targets(wo_phrase_target_cache *cache, uint64_t source,
                            wo_phrase_target_list *list) {
    const wo_phrase_table *table = cache->system->table;
    uint32_t index = wo_map_get(&cache->sources, source);
    if (index != WO_ABSENT) {
        *list = cache->lists.items[index];
        return true;
    }
    *list = (wo_phrase_target_list){0};
    index = wo_map_get(&table->sources, source);
    if (index == WO_ABSENT) return true;
    return rank_targets(cache, source, table->latest.items[index], list) &&
           WO_PUSH(cache->lists, *list) &&
           wo_map_insert(&cache->sources, source, (uint32_t)cache->lists.count - 1);
}

bool wo_phrase_unknown_word_target(wo_phrase_target_cache *cache, const char *word,
                                   wo_phrase_target_list *list) {
    static const wo_link itself = {0, 0};
    wo_phrase_target *target = WO_TAKE(&cache->arena, wo_phrase_target, 1);
    if (!target) return false;
    *target = (wo_phrase_target){.links = &itself, .link_count = 1};
    *list = (wo_phrase_target_list){target, 1};
    if (!prepare_target(cache, wo_text_of(word), target)) return false;
    set_orientation_scores(cache->system, wo_phrase_key(wo_text_of(word)), target);
    return true;
}

void wo_phrase_trim_targets(wo_phrase_target_cache *cache) {
    if (cache->last_number < MAX_CACHED_TARGETS && !cache->arena.failed) return;
    wo_map_clear(&cache->sources);
    wo_arena_reset(&cache->arena);
    cache->lists.count = cache->last_number = 0;
    memset(cache->lm_cache, 0, sizeof cache->lm_cache);
}

void wo_phrase_free_targets(wo_phrase_target_cache *cache) {
    wo_map_free(&cache->sources);
    free(cache->lists.items);
    wo_arena_free(&cache->arena);
    wo_arena_free(&cache->scratch);
}
