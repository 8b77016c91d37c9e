#include "training/mira/bleu.h"

#include <math.h>

#include "core/base/hash.h"
#include "core/base/map.h"
#include "core/formats/word.h"

wo_mira_hashed_words wo_mira_hash_words(wo_text line, wo_arena *arena) {
    uint64_t *hashes = WO_TAKE(arena, uint64_t, line.size / 2 + 1);
    char *copy = wo_arena_string(arena, line);
    size_t length = 0;
    for (wo_text rest = line, token; !arena->failed && wo_next_token(&rest, &token);) {
        char *word = copy + (token.data - line.data);
        word[token.size] = '\0';
        hashes[length++] = wo_word_hash(word);
    }
    return (wo_mira_hashed_words){hashes, length};
}

/* Numbers the distinct n-grams, and counts each in `occurrences`. */
static bool index_ngrams(wo_mira_hashed_words words, wo_map *ids, uint32_t *occurrences) {
    for (size_t i = 0; i < words.length; i++) {
        uint64_t hash = 0;
        for (size_t n = 0; n < WO_BLEU_ORDER && i + n < words.length; n++) {
            hash = wo_hash_pair(hash, words.hashes[i + n]);
            const uint32_t *id = wo_map_insert(ids, hash, (uint32_t)ids->count);
            if (!id) return false;
            occurrences[*id]++;
        }
    }
    return true;
}

/* `unmatched` holds how many more times each n-gram of the reference may be matched. */
static wo_bleu_counts clipped_matches(wo_mira_hashed_words words, const wo_map *ids,
                                      uint32_t *unmatched) {
    wo_bleu_counts counts = {.length = (uint32_t)words.length};
    for (size_t i = 0; i < words.length; i++) {
        uint64_t hash = 0;
        for (size_t n = 0; n < WO_BLEU_ORDER && i + n < words.length; n++) {
            hash = wo_hash_pair(hash, words.hashes[i + n]);
            uint32_t id = wo_map_get(ids, hash);
            if (id == WO_ABSENT) break;
            counts.matches[n] += unmatched[id] > 0;
            unmatched[id] -= unmatched[id] > 0;
        }
    }
    return counts;
}

bool wo_mira_count_matches(wo_mira_hashed_words reference, const wo_mira_hashed_words *candidates,
                           size_t count, wo_arena *arena, wo_bleu_counts *counts) {
    size_t max_ngrams = WO_BLEU_ORDER * reference.length + 1;
    uint32_t *occurrences = WO_TAKE_ZEROED(arena, uint32_t, max_ngrams);
    uint32_t *unmatched = WO_TAKE(arena, uint32_t, max_ngrams);
    wo_map ids = {0};
    bool indexed = !arena->failed && index_ngrams(reference, &ids, occurrences);
    for (size_t i = 0; indexed && i < count; i++) {
        memcpy(unmatched, occurrences, ids.count * sizeof *unmatched);
        counts[i] = clipped_matches(candidates[i], &ids, unmatched);
    }
    wo_map_free(&ids);
    return indexed;
}

void wo_bleu_add(wo_bleu_sum *sum, const wo_bleu_counts *counts, size_t reference_length) {
    for (uint32_t n = 0; n < WO_BLEU_ORDER; n++) {
        sum->matches[n] += counts->matches[n];
        sum->totals[n] += counts->length > n ? counts->length - n : 0;
    }
    sum->reference_length += (double)reference_length;
}

double wo_bleu(const wo_bleu_sum *sum) {
    double matches = 1, totals = 1, length = sum->totals[0];
    for (size_t n = 0; n < WO_BLEU_ORDER; n++) {
        matches *= sum->matches[n];
        totals *= sum->totals[n];
    }
    if (matches == 0) return 0;
    double brevity_penalty =
        length < sum->reference_length ? exp(1 - sum->reference_length / length) : 1;
    return brevity_penalty * sqrt(sqrt(matches / totals));
}
