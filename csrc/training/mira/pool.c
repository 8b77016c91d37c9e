#include "training/mira/pool.h"

#include <math.h>
#include <stdlib.h>

#include "core/base/array.h"
#include "core/base/hash.h"
#include "core/base/map.h"

typedef struct list {
    WO_ARRAY(float) features;
    WO_ARRAY(wo_bleu_counts) counts;
    wo_map seen;
    wo_bleu_counts empty;
} list;

struct wo_mira_pool {
    size_t sentences, columns, candidates;
    wo_arena scratch;
    list lists[];
};

wo_mira_pool *wo_mira_pool_new(size_t sentences, size_t columns) {
    wo_mira_pool *pool = calloc(1, sizeof *pool + sentences * sizeof *pool->lists);
    if (!pool) return NULL;
    pool->sentences = sentences;
    pool->columns = columns;
    return pool;
}

void wo_mira_pool_free(wo_mira_pool *pool) {
    if (!pool) return;
    for (size_t i = 0; i < pool->sentences; i++) {
        free(pool->lists[i].features.items);
        free(pool->lists[i].counts.items);
        wo_map_free(&pool->lists[i].seen);
    }
    wo_arena_free(&pool->scratch);
    free(pool);
}

/* MIRA sees only features and BLEU counts, so candidates that agree in both are duplicates. The
 * features are rounded because their last bits depend on the order in which a decoder summed
 * them. */
static uint64_t candidate_key(const float *row, size_t columns, const wo_bleu_counts *counts) {
    uint64_t hash = wo_hash_text((wo_text){(const char *)counts, sizeof *counts});
    for (size_t c = 0; c < columns; c++) hash = wo_hash_pair(hash, (uint64_t)llrint(row[c] * 256.));
    return hash;
}

static bool add_if_new(wo_mira_pool *pool, list *into, const float *row, wo_bleu_counts counts) {
    size_t columns = pool->columns;
    if (!wo_map_insert(&into->seen, candidate_key(row, columns, &counts), 0)) return false;
    if (into->seen.count == into->counts.count) return true;
    if (!WO_RESERVE(into->features, columns) || !WO_PUSH(into->counts, counts)) return false;
    memcpy(into->features.items + into->features.count, row, columns * sizeof *row);
    into->features.count += columns;
    pool->candidates++;
    return true;
}

wo_status wo_mira_pool_add(wo_mira_pool *pool, size_t sentence, wo_text references, wo_text texts,
                           const float *features, size_t count, wo_bleu_sum *best,
                           wo_error *error) {
    wo_arena *arena = &pool->scratch;
    wo_arena_reset(arena);
    wo_text *lines = WO_TAKE(arena, wo_text, count + 1);
    wo_mira_hashed_words *candidates = WO_TAKE_ZEROED(arena, wo_mira_hashed_words, count + 1);
    wo_bleu_counts *counts = WO_TAKE_ZEROED(arena, wo_bleu_counts, count + 1);
    size_t reference_count = wo_split(references, '\n', NULL, 0);
    wo_text *reference_lines = WO_TAKE(arena, wo_text, reference_count);
    wo_mira_hashed_words *hashed = WO_TAKE(arena, wo_mira_hashed_words, reference_count);
    if (arena->failed) return wo_no_memory(error);
    if (count && wo_split(texts, '\n', lines, count) != count)
        return wo_fail(error, WO_BAD_INPUT, "a candidate holds a newline; give one line for each");
    for (size_t i = 0; i < count; i++) candidates[i] = wo_mira_hash_words(lines[i], arena);
    wo_split(references, '\n', reference_lines, reference_count);
    for (size_t i = 0; i < reference_count; i++)
        hashed[i] = wo_mira_hash_words(reference_lines[i], arena);
    /* The candidate after the last is the empty one. */
    if (!wo_mira_count_matches(hashed, reference_count, candidates, count + 1, arena, counts))
        return wo_no_memory(error);

    list *into = &pool->lists[sentence];
    into->empty = counts[count];
    wo_bleu_add(best, &counts[0]);
    for (size_t i = 0; i < count; i++)
        if (!add_if_new(pool, into, features + i * pool->columns, counts[i]))
            return wo_no_memory(error);
    return WO_OK;
}

size_t wo_mira_pool_sentences(const wo_mira_pool *pool) { return pool->sentences; }

size_t wo_mira_pool_columns(const wo_mira_pool *pool) { return pool->columns; }

size_t wo_mira_pool_candidates(const wo_mira_pool *pool) { return pool->candidates; }

wo_mira_pooled_list wo_mira_pool_list(const wo_mira_pool *pool, size_t sentence) {
    const list *stored = &pool->lists[sentence];
    return (wo_mira_pooled_list){stored->features.items, stored->counts.items, stored->counts.count,
                                 stored->empty};
}
