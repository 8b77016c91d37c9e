#include "core/classes/bigrams.h"

#include <stdlib.h>

#include "core/base/array.h"
#include "core/base/hash.h"

typedef struct pair {
    uint32_t words[2], count;
} pair;

typedef struct bigram_counts {
    wo_map index;
    WO_ARRAY(pair) pairs;
} bigram_counts;

static bool count_pair(bigram_counts *seen, uint32_t left, uint32_t right) {
    uint64_t key = wo_scramble((uint64_t)left << 32 | right);
    uint32_t *at = wo_map_insert(&seen->index, key, (uint32_t)seen->pairs.count);
    if (!at || (*at == seen->pairs.count && !WO_PUSH(seen->pairs, (pair){{left, right}, 0})))
        return false;
    seen->pairs.items[*at].count++;
    return true;
}

static wo_status count_pairs(const wo_corpus *corpus, const wo_progress *progress,
                             bigram_counts *seen, wo_error *error) {
    uint32_t boundary = (uint32_t)wo_corpus_words(corpus)->count;
    for (size_t index = 0, total = wo_corpus_size(corpus), length; index < total; index++) {
        if (index % 16384 == 0) WO_TRY(wo_report(progress, "counting words", index, total, error));
        const uint32_t *ids = wo_corpus_word_ids(corpus, index, &length);
        for (size_t i = 0; length && i <= length; i++)
            if (!count_pair(seen, i ? ids[i - 1] : boundary, i < length ? ids[i] : boundary))
                return wo_no_memory(error);
    }
    return WO_OK;
}

/* A counting sort of the pairs by the word that has the other on `side`. */
static bool group_side(const bigram_counts *seen, size_t side, wo_arena *arena,
                       wo_bigrams *bigrams) {
    size_t *starts = WO_TAKE_ZEROED(arena, size_t, bigrams->words + 1);
    wo_neighbour *neighbours = WO_TAKE(arena, wo_neighbour, seen->pairs.count);
    if (arena->failed) return false;
    const pair *pairs = seen->pairs.items;
    for (size_t i = 0; i < seen->pairs.count; i++) starts[pairs[i].words[!side]]++;
    for (size_t word = 0; word < bigrams->words; word++) starts[word + 1] += starts[word];
    for (size_t i = 0; i < seen->pairs.count; i++) {
        size_t at = --starts[pairs[i].words[!side]];
        neighbours[at] = (wo_neighbour){pairs[i].words[side], pairs[i].count};
    }
    bigrams->starts[side] = starts;
    bigrams->neighbours[side] = neighbours;
    return true;
}

wo_status wo_count_bigrams(const wo_corpus *corpus, const wo_progress *progress, wo_arena *arena,
                           wo_bigrams *bigrams, wo_error *error) {
    bigram_counts seen = {0};
    wo_status status = count_pairs(corpus, progress, &seen, error);
    wo_map_free(&seen.index);
    bigrams->words = wo_corpus_words(corpus)->count + 1;
    bigrams->frequency = WO_TAKE_ZEROED(arena, uint32_t, bigrams->words);
    if (!status && !(group_side(&seen, WO_BEFORE, arena, bigrams) &&
                     group_side(&seen, WO_AFTER, arena, bigrams)))
        status = wo_no_memory(error);
    for (size_t i = 0; !status && i < seen.pairs.count; i++)
        bigrams->frequency[seen.pairs.items[i].words[0]] += seen.pairs.items[i].count;
    free(seen.pairs.items);
    return status;
}
