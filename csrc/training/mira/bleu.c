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

/* Numbers the distinct n-grams, and adds each to its count in `occurrences`. */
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

/* A tie goes to the shorter reference, and an empty one stands for none. */
static uint32_t closest_length(const wo_mira_hashed_words *references, size_t count,
                               size_t length) {
    size_t closest = 0, least = SIZE_MAX;
    for (size_t i = 0; i < count; i++) {
        size_t own = references[i].length;
        size_t distance = own > length ? 2 * (own - length) + 1 : 2 * (length - own);
        if (!own || distance >= least) continue;
        least = distance;
        closest = own;
    }
    return (uint32_t)closest;
}

bool wo_mira_count_matches(const wo_mira_hashed_words *references, size_t reference_count,
                           const wo_mira_hashed_words *candidates, size_t count, wo_arena *arena,
                           wo_bleu_counts *counts) {
    size_t max_ngrams = 1;
    for (size_t r = 0; r < reference_count; r++) max_ngrams += WO_BLEU_ORDER * references[r].length;
    uint32_t *occurrences = WO_TAKE_ZEROED(arena, uint32_t, max_ngrams);
    uint32_t *unmatched = WO_TAKE(arena, uint32_t, max_ngrams);
    wo_map ids = {0};
    bool indexed = !arena->failed;
    /* An n-gram may be matched as often as it occurs in any one reference. */
    for (size_t r = 0; indexed && r < reference_count; r++) {
        memset(unmatched, 0, max_ngrams * sizeof *unmatched);
        indexed = index_ngrams(references[r], &ids, unmatched);
        for (size_t id = 0; id < ids.count; id++)
            if (unmatched[id] > occurrences[id]) occurrences[id] = unmatched[id];
    }
    for (size_t i = 0; indexed && i < count; i++) {
        memcpy(unmatched, occurrences, ids.count * sizeof *unmatched);
        counts[i] = clipped_matches(candidates[i], &ids, unmatched);
        counts[i].reference_length = closest_length(references, reference_count, counts[i].length);
    }
    wo_map_free(&ids);
    return indexed;
}

void wo_bleu_add(wo_bleu_sum *sum, const wo_bleu_counts *counts) {
    for (uint32_t n = 0; n < WO_BLEU_ORDER; n++) {
        sum->matches[n] += counts->matches[n];
        sum->totals[n] += counts->length > n ? counts->length - n : 0;
    }
    sum->reference_length += counts->reference_length;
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
