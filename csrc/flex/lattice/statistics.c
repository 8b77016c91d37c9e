#include "flex/lattice/statistics.h"

#include <stdlib.h>

#include "core/base/array.h"

enum { CONTEXTS = WO_TAGS_GIVEN_E - WO_WORDS_GIVEN_FE + 1, SIDES = 2 };

static bool count(wo_flex_tally *tally, size_t width, uint64_t context, size_t outcome) {
    size_t known = tally->rows.count;
    if (known == tally->capacity &&
        !wo_grow(&tally->counts, &tally->capacity, known + 1, width * sizeof *tally->counts))
        return false;
    uint32_t *row = wo_map_insert(&tally->rows, context, (uint32_t)known);
    if (!row) return false;
    if (*row == known) memset(tally->counts + known * width, 0, width * sizeof *tally->counts);
    tally->counts[*row * width + outcome]++;
    return true;
}

static const uint32_t *counts_of(const wo_flex_tally *tally, size_t width, uint64_t context) {
    static const uint32_t unseen[WO_FLEX_POSITION_TYPES];
    uint32_t row = wo_map_get(&tally->rows, context);
    return row == WO_ABSENT ? unseen : tally->counts + row * width;
}

/* The X of P(i | X), for the c-th of the six features. */
static uint64_t insertion_context(size_t c, wo_flex_token child, wo_flex_token head) {
    bool tags = c >= CONTEXTS / 2;
    uint64_t f = tags ? child.tag : child.word, e = tags ? head.tag : head.word;
    return wo_hash_pair((c % 3 == 2 ? 0 : f) + c, c % 3 == 1 ? 0 : e);
}

bool wo_flex_count_insertion(wo_flex_statistics *statistics, wo_flex_token child,
                             wo_flex_token head, int type) {
    for (size_t c = 0; c < CONTEXTS; c++)
        if (!count(&statistics->types, WO_FLEX_POSITION_TYPES, insertion_context(c, child, head),
                   (size_t)type))
            return false;
    return true;
}

static uint64_t word_beside(wo_flex_token child, uint64_t t) { return wo_hash_pair(child.word, t); }
static uint64_t tag_beside(wo_flex_token child, uint64_t t) { return wo_hash_pair(~child.tag, t); }

bool wo_flex_count_side(wo_flex_statistics *statistics, wo_flex_token child, uint64_t sibling,
                        bool left) {
    return count(&statistics->sides, SIDES, word_beside(child, sibling), !left) &&
           count(&statistics->sides, SIDES, tag_beside(child, sibling), !left);
}

void wo_flex_statistics_free(wo_flex_statistics *statistics) {
    wo_map_free(&statistics->types.rows);
    wo_map_free(&statistics->sides.rows);
    free(statistics->types.counts);
    free(statistics->sides.counts);
}

static void store_tally(wo_buffer *payload, const wo_flex_tally *tally, size_t width) {
    wo_store_array(payload, tally->counts, tally->rows.count, width * sizeof *tally->counts);
    wo_store_map(payload, &tally->rows);
}

static wo_flex_tally load_tally(wo_cursor *cursor, size_t width) {
    wo_flex_tally tally = {0};
    tally.counts = (uint32_t *)wo_load_array(cursor, &tally.capacity, width * sizeof *tally.counts);
    tally.rows = wo_load_map(cursor, (uint32_t)tally.capacity);
    return tally;
}

void wo_flex_store_statistics(wo_buffer *payload, const wo_flex_statistics *statistics) {
    store_tally(payload, &statistics->types, WO_FLEX_POSITION_TYPES);
    store_tally(payload, &statistics->sides, SIDES);
}

wo_flex_statistics wo_flex_load_statistics(wo_cursor *cursor) {
    wo_flex_statistics statistics;
    statistics.types = load_tally(cursor, WO_FLEX_POSITION_TYPES);
    statistics.sides = load_tally(cursor, SIDES);
    return statistics;
}

/* Equation 1, summed over a set of types. In an unseen context all types are equally likely. */
static float type_probability(const uint32_t *counts, unsigned types) {
    uint64_t chosen = 0, total = 0;
    for (int type = 0; type < WO_FLEX_POSITION_TYPES; type++) {
        total += counts[type];
        chosen += types >> type & 1 ? counts[type] : 0;
    }
    return total ? (float)chosen / (float)total
                 : (float)__builtin_popcount(types) / WO_FLEX_POSITION_TYPES;
}

/* P_L(I, t). One zero would blank a whole product, so the word's counts get one more that follows
 * its tag, and the tag's get one more that is split evenly. */
static float left_probability(const wo_flex_statistics *statistics, wo_flex_token child,
                              uint64_t t) {
    const uint32_t *tag = counts_of(&statistics->sides, SIDES, tag_beside(child, t));
    const uint32_t *word = counts_of(&statistics->sides, SIDES, word_beside(child, t));
    float prior = ((float)tag[0] + 0.5f) / ((float)tag[0] + (float)tag[1] + 1);
    return ((float)word[0] + prior) / ((float)word[0] + (float)word[1] + 1);
}

void wo_flex_plain_features(bool non_terminal, wo_flex_edge_features features) {
    for (int f = 0; f < WO_EDGE_FEATURES; f++) features[f] = 1;
    features[WO_UNAMBIGUOUS] = non_terminal;
}

void wo_flex_insertion_features(const wo_flex_statistics *statistics,
                                const wo_flex_skeleton *skeleton, const wo_flex_token *symbols,
                                size_t j, wo_flex_token child, wo_flex_edge_features *features) {
    size_t positions[WO_MAX_SYMBOLS + 1], position_count = 0;
    for (size_t s = 0; s < skeleton->step_count; s++) {
        if (!(skeleton->steps[s].allowed & wo_flex_non_terminal_bit(j))) continue;
        wo_flex_plain_features(wo_flex_is_unambiguous(&skeleton->steps[s]), features[s]);
        positions[position_count++] = s;
    }
    if (position_count < 2) return;

    int head = skeleton->shape.flexible_heads[j];
    for (size_t c = 0; c < CONTEXTS; c++) {
        const uint32_t *counts = counts_of(&statistics->types, WO_FLEX_POSITION_TYPES,
                                           insertion_context(c, child, symbols[head]));
        for (size_t p = 0; p < position_count; p++)
            features[positions[p]][WO_WORDS_GIVEN_FE + c] =
                type_probability(counts, skeleton->steps[positions[p]].types);
    }
    /* Equation 2. M stands where the head does. */
    for (int t = 0; t < (int)skeleton->shape.length; t++) {
        if (t != head && skeleton->shape.heads[t] != head) continue;
        float left =
            left_probability(statistics, child, t == head ? WO_FLEX_MIDDLE : symbols[t].word);
        for (size_t p = 0; p < position_count; p++)
            features[positions[p]][WO_RELATIVE_POSITION] *=
                skeleton->steps[positions[p]].symbol <= t ? left : 1 - left;
    }
}
