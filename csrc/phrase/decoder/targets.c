#include "phrase/decoder/targets.h"

#include <stdlib.h>

#include "core/base/heap.h"
#include "phrase/decoder/table_line.h"

/* This many targets take about 30 MB. */
enum { MAX_CACHED_TARGETS = 1 << 17 };
/* The system maps many pages around each one that is read, and a table's are seldom needed twice.
 * So they are given back after this many source phrases. */
enum { PHRASES_PER_RELEASE = 128 };

/* A translation of the source phrase in hand, scored for the table limit. */
typedef struct candidate {
    wo_phrase_table_entry entry; /* with no scores for an unknown word */
    wo_lm_step *steps;
    float score, estimate;
} candidate;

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

/* Scores a phrase with no left context, completes its steps, and returns the total. */
static float score_lm_steps(const wo_lm *lm, wo_lm_step *steps, size_t count) {
    wo_lm_state state = WO_LM_NO_CONTEXT;
    for (size_t i = 0; i < count; i++) {
        steps[i].rest = wo_lm_score(lm, &state, steps[i].word);
        steps[i].state = state;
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

/* Scores a candidate whose steps have their words. */
static void score_candidate(const wo_phrase_system *system, candidate *pair) {
    size_t length = pair->entry.length;
    pair->estimate = pair->score = context_free_score(system, pair->entry.scores, length);
    for (size_t lm = 0; lm < system->lm_count; lm++)
        pair->estimate += lm_weight(system, lm) *
                          score_lm_steps(system->lms[lm], pair->steps + lm * length, length);
}

static uint32_t lm_word_of(wo_phrase_target_cache *cache, size_t lm, uint32_t word) {
    const wo_phrase_system *system = cache->system;
    uint32_t *known = &cache->lm_words[word * system->lm_count + lm];
    if (!*known)
        *known = 1 + wo_lm_word(system->lms[lm], wo_phrase_table_word(system->table, word).text);
    return *known - 1;
}

/* Lists a source phrase's translations, with the words of their steps, in the scratch arena.
 * Returns NULL when memory runs out. */
static candidate *list_candidates(wo_phrase_target_cache *cache, wo_phrase_cells records,
                                  size_t source_length, size_t *count) {
    const wo_phrase_system *system = cache->system;
    /* A record has a cell for each score and each word, and at least one more. */
    candidate *pairs =
        WO_TAKE(&cache->scratch, candidate, records.count / (system->table->score_count + 1));
    wo_lm_step *steps = WO_TAKE(&cache->scratch, wo_lm_step, records.count * system->lm_count);
    if (!cache->lm_words)
        cache->lm_words =
            calloc(system->table->word_count * system->lm_count + 1, sizeof(uint32_t));
    if (cache->scratch.failed || !cache->lm_words) return NULL;
    for (wo_phrase_table_entry entry;
         wo_phrase_next_entry(system->table, &records, source_length, &entry);) {
        if (entry.count < system->min_count) continue;
        pairs[(*count)++] = (candidate){entry, .steps = steps};
        for (size_t lm = 0; lm < system->lm_count; lm++)
            for (size_t i = 0; i < entry.length; i++)
                steps++->word = lm_word_of(cache, lm, entry.words[i]);
    }
    return pairs;
}

static void *copy_of(const void *items, size_t count, size_t item_size, wo_arena *arena) {
    void *copy = wo_arena_take(arena, count, item_size);
    return copy ? memcpy(copy, items, count * item_size) : NULL;
}

/* Stores the target's words and their hashes. The key of the whole text is a polynomial hash, so
 * the key of a translation can be built up phrase by phrase. */
static bool set_text(const wo_phrase_word *words, wo_phrase_target *target, wo_arena *arena) {
    static const uint64_t BASE = 0x9e3779b97f4a7c15u;
    for (size_t i = 0; i < target->length; i++) target->text.size += words[i].text.size + 1;
    uint64_t *word_keys = WO_TAKE(arena, uint64_t, target->length);
    char *text = WO_TAKE(arena, char, target->text.size);
    if (arena->failed) return false;
    target->word_keys = word_keys;
    target->text.data = text;
    target->key_shift = 1;
    for (size_t i = 0; i < target->length; i++) {
        word_keys[i] = words[i].key;
        target->key = target->key * BASE + words[i].key;
        target->key_shift *= BASE;
        memcpy(text, words[i].text.data, words[i].text.size);
        text += words[i].text.size;
        *text++ = ' ';
    }
    return true;
}

static void set_orientation_scores(const wo_phrase_system *system,
                                   const wo_phrase_reorderings *reorderings,
                                   wo_phrase_target *target) {
    uint64_t key = 0;
    for (size_t i = 0; i < target->length; i++) key = wo_hash_pair(key, target->word_keys[i]);
    wo_phrase_orientation_scores scores = wo_phrase_orientation_scores_of(reorderings, key);
    target->orientations = scores;
    for (size_t i = 0; i < WO_PHRASE_ORIENTATIONS; i++) {
        scores.backward[i] *= system->weights[WO_PHRASE_COLUMN_BACKWARD + i];
        scores.forward[i] *= system->weights[WO_PHRASE_COLUMN_FORWARD + i];
    }
    target->weighted_orientations = scores;
    target->forward_key = wo_hash_text((wo_text){(char *)scores.forward, sizeof scores.forward});
}

/* Makes a target of a candidate, with copies of all that it needs. Returns false when memory runs
 * out. */
static bool make_target(wo_phrase_target_cache *cache, const candidate *pair,
                        const wo_phrase_word *words, const wo_phrase_reorderings *reorderings,
                        wo_phrase_target *target) {
    const wo_phrase_system *system = cache->system;
    const wo_phrase_table_entry *entry = &pair->entry;
    wo_arena *arena = &cache->arena;
    *target = (wo_phrase_target){.number = cache->last_number + 1,
                                 .length = entry->length,
                                 .score = pair->score,
                                 .estimate = pair->estimate,
                                 .link_count = entry->link_count};
    cache->last_number += system->lm_count ? (uint32_t)system->lm_count : 1;
    target->lm_steps =
        copy_of(pair->steps, system->lm_count * entry->length, sizeof *pair->steps, arena);
    wo_link *links = WO_TAKE(&cache->details, wo_link, entry->link_count);
    if (entry->scores)
        target->table_scores =
            copy_of(entry->scores, system->table->score_count, sizeof(float), &cache->details);
    if (arena->failed || !set_text(words, target, &cache->details)) return false;
    for (size_t i = 0; i < entry->link_count; i++) links[i] = wo_phrase_entry_link(entry, i);
    target->links = links;
    set_orientation_scores(system, reorderings, target);
    return true;
}

/* Makes targets of the best of a source phrase's records, up to the table limit. */
static bool rank_targets(wo_phrase_target_cache *cache, uint64_t source, size_t source_length,
                         wo_phrase_cells records, wo_phrase_target_list *list) {
    const wo_phrase_system *system = cache->system;
    wo_phrase_reorderings reorderings =
        wo_phrase_find_reorderings(system->reordering, source, &cache->scratch);
    size_t count = 0, ranked = 0;
    candidate *pairs = list_candidates(cache, records, source_length, &count);
    list->count = count < system->table_limit ? count : system->table_limit;
    wo_ranked *heap = WO_TAKE(&cache->scratch, wo_ranked, count);
    wo_phrase_target *targets = WO_TAKE(&cache->arena, wo_phrase_target, list->count);
    if (!pairs || !heap || !targets) return false;
    for (size_t i = 0; i < count; i++) score_candidate(system, &pairs[i]);
    for (size_t i = 0; i < count; i++) wo_heap_push(heap, &ranked, wo_rank(pairs[i].estimate, i));
    for (size_t i = 0; i < list->count; i++) {
        const candidate *pair = &pairs[wo_ranked_item(wo_heap_pop(heap, &ranked))];
        wo_phrase_word *words = WO_TAKE(&cache->scratch, wo_phrase_word, pair->entry.length);
        for (size_t w = 0; words && w < pair->entry.length; w++)
            words[w] = wo_phrase_table_word(system->table, pair->entry.words[w]);
        if (!words || !make_target(cache, pair, words, &reorderings, &targets[i])) return false;
    }
    list->items = targets;
    return true;
}

bool wo_phrase_find_targets(wo_phrase_target_cache *cache, uint64_t source, size_t source_length,
                            wo_phrase_target_list *list) {
    const wo_phrase_system *system = cache->system;
    uint32_t index = wo_map_get(&cache->sources, source);
    if (index != WO_ABSENT) {
        *list = cache->lists.items[index];
        return true;
    }
    *list = (wo_phrase_target_list){0};
    wo_arena_reset(&cache->scratch);
    wo_phrase_cells records = wo_phrase_find_records(system->table->file, source, &cache->scratch);
    if (!records.count) return !cache->scratch.failed;
    if (!rank_targets(cache, source, source_length, records, list)) return false;
    if ((cache->lists.count + 1) % PHRASES_PER_RELEASE == 0) {
        wo_phrase_release_records(system->table->file);
        if (system->reordering) wo_phrase_release_records(system->reordering->file);
    }
    return WO_PUSH(cache->lists, *list) &&
           wo_map_insert(&cache->sources, source, (uint32_t)cache->lists.count - 1);
}

bool wo_phrase_unknown_word_target(wo_phrase_target_cache *cache, const char *word,
                                   wo_phrase_target_list *list) {
    static const uint32_t link_to_itself = 0;
    const wo_phrase_system *system = cache->system;
    wo_text text = wo_text_of(word);
    wo_arena_reset(&cache->scratch);
    wo_phrase_reorderings reorderings =
        wo_phrase_find_reorderings(system->reordering, wo_phrase_key(text), &cache->scratch);
    candidate copy = {{.links = &link_to_itself, .length = 1, .link_count = 1},
                      .steps = WO_TAKE(&cache->scratch, wo_lm_step, system->lm_count)};
    wo_phrase_target *target = WO_TAKE(&cache->arena, wo_phrase_target, 1);
    if (cache->scratch.failed || !target) return false;
    for (size_t lm = 0; lm < system->lm_count; lm++)
        copy.steps[lm].word = wo_lm_word(system->lms[lm], text);
    score_candidate(system, &copy);
    *list = (wo_phrase_target_list){target, 1};
    return make_target(cache, &copy, &(wo_phrase_word){text, wo_phrase_token_key(text)},
                       &reorderings, target);
}

void wo_phrase_trim_targets(wo_phrase_target_cache *cache) {
    if (cache->last_number < MAX_CACHED_TARGETS && !cache->arena.failed && !cache->details.failed)
        return;
    wo_map_clear(&cache->sources);
    wo_arena_reset(&cache->arena);
    wo_arena_reset(&cache->details);
    cache->lists.count = cache->last_number = 0;
    memset(cache->lm_cache, 0, sizeof cache->lm_cache);
}

void wo_phrase_free_targets(wo_phrase_target_cache *cache) {
    wo_map_free(&cache->sources);
    free(cache->lists.items);
    free(cache->lm_words);
    wo_arena_free(&cache->arena);
    wo_arena_free(&cache->details);
    wo_arena_free(&cache->scratch);
}
