#include "flex/lattice/statistics.h"

#include <stdlib.h>

#include "core/base/array.h"

enum { CONTEXTS = WO_TAGS_GIVEN_E - WO_WORDS_GIVEN_FE + 1, SIDES = 2 };

static bool count(wo_flex_count_table *table, size_t width, uint64_t context, size_t outcome) {
    size_t known = table->rows.count;
    if (known == table->capacity &&
        !wo_grow(&table->counts, &table->capacity, known + 1, width * sizeof *table->counts))
        return false;
    uint32_t *row = wo_map_insert(&table->rows, context, (uint32_t)known);
    if (!row) return false;
    if (*row == known) memset(table->counts + known * width, 0, width * sizeof *table->counts);
    table->counts[*row * width + outcome]++;
    return true;
}

typedef struct outcome_counts {
    uint32_t of[WO_FLEX_POSITION_TYPES];
} outcome_counts;

static outcome_counts counts_of(const wo_flex_count_table *table, size_t width, uint64_t context) {
    outcome_counts counts = {0};
    uint32_t place = wo_packed_map_find(&table->packed, context);
    if (place != WO_ABSENT) {
        wo_packed packed = wo_packed_map_value(&table->packed, place);
        for (size_t i = 0; i < width; i++) counts.of[i] = wo_next_packed(&packed);
    }
    uint32_t row = wo_map_get(&table->rows, context);
    if (row != WO_ABSENT) memcpy(counts.of, table->counts + row * width, width * sizeof *counts.of);
    return counts;
}

/* The features P(i|f,e), P(i|f) and P(i|e) come in this order, over words and then over tags. */
enum { GIVEN_BOTH, GIVEN_CHILD, GIVEN_HEAD, CONDITIONS };

/* Hashes what the c-th of those six features is conditioned on. */
static uint64_t insertion_context(size_t c, wo_flex_token child, wo_flex_token head) {
    bool over_tags = c >= CONDITIONS;
    size_t condition = c % CONDITIONS;
    uint64_t f = over_tags ? child.tag : child.word;
    uint64_t e = over_tags ? head.tag : head.word;
    if (condition == GIVEN_CHILD) e = 0;
    if (condition == GIVEN_HEAD) f = 0;
    /* Adding c keeps the six features apart in the one table. */
    return wo_hash_pair(f + c, e);
}

bool wo_flex_count_insertion(wo_flex_statistics *statistics, wo_flex_token child,
                             wo_flex_token head, int type) {
    for (size_t c = 0; c < CONTEXTS; c++)
        if (!count(&statistics->types, WO_FLEX_POSITION_TYPES, insertion_context(c, child, head),
                   (size_t)type))
            return false;
    return true;
}

static uint64_t word_side_context(wo_flex_token child, uint64_t t) {
    return wo_hash_pair(child.word, t);
}
static uint64_t tag_side_context(wo_flex_token child, uint64_t t) {
    return wo_hash_pair(~child.tag, t);
}

bool wo_flex_count_side(wo_flex_statistics *statistics, wo_flex_token child, uint64_t sibling,
                        bool left) {
    return count(&statistics->sides, SIDES, word_side_context(child, sibling), !left) &&
           count(&statistics->sides, SIDES, tag_side_context(child, sibling), !left);
}

void wo_flex_statistics_free(wo_flex_statistics *statistics) {
    wo_map_free(&statistics->types.rows);
    wo_map_free(&statistics->sides.rows);
    free(statistics->types.counts);
    free(statistics->sides.counts);
    *statistics = (wo_flex_statistics){0};
}

static bool store_count_table(wo_buffer *payload, const wo_flex_count_table *table, size_t width) {
    wo_packed_map_builder builder = {0};
    for (size_t i = 0; i < table->rows.capacity; i++) {
        wo_map_slot slot = table->rows.slots[i];
        if (slot.value == WO_ABSENT) continue;
        const uint32_t *counts = table->counts + slot.value * width;
        /* Zeros at the end need no room, and every row has counted something. */
        size_t used = width;
        while (!counts[used - 1]) used--;
        for (size_t c = 0; c < used; c++) wo_put_packed(&builder.values, counts[c]);
        wo_end_packed_entry(&builder, (uint64_t)slot.key_high << 32 | slot.key_low);
    }
    return wo_store_packed_map(payload, &builder);
}

static wo_flex_count_table load_count_table(wo_cursor *cursor, uint32_t version, size_t width) {
    if (version > 1) return (wo_flex_count_table){.packed = wo_load_packed_map(cursor)};
    wo_flex_count_table table = {0};
    table.counts = (uint32_t *)wo_load_array(cursor, &table.capacity, width * sizeof *table.counts);
    table.rows = wo_load_map(cursor, (uint32_t)table.capacity);
    return table;
}

bool wo_flex_store_statistics(wo_buffer *payload, const wo_flex_statistics *statistics) {
    return store_count_table(payload, &statistics->types, WO_FLEX_POSITION_TYPES) &&
           store_count_table(payload, &statistics->sides, SIDES);
}

wo_flex_statistics wo_flex_load_statistics(wo_cursor *cursor, uint32_t version) {
    wo_flex_statistics statistics;
    statistics.types = load_count_table(cursor, version, WO_FLEX_POSITION_TYPES);
    statistics.sides = load_count_table(cursor, version, SIDES);
    return statistics;
}

/* Returns the paper's equation 1, summed over the position types whose bits are set in `types`. In
 * an unseen context all types are equally likely. */
static float type_probability(const uint32_t *counts, unsigned types) {
    uint64_t chosen = 0, total = 0;
    for (int type = 0; type < WO_FLEX_POSITION_TYPES; type++) {
        total += counts[type];
        if (types >> type & 1) chosen += counts[type];
    }
    return total ? (float)chosen / (float)total
                 : (float)__builtin_popcount(types) / WO_FLEX_POSITION_TYPES;
}

/* Returns the paper's P_L(I, t), the probability that the child goes to the left of `t`. One zero
 * would make all of equation 2 zero, so the estimate is smoothed. The word's counts get one
 * pseudo-count divided by its tag's estimate, and the tag's get one that is divided evenly. */
static float left_probability(const wo_flex_statistics *statistics, wo_flex_token child,
                              uint64_t t) {
    outcome_counts tag = counts_of(&statistics->sides, SIDES, tag_side_context(child, t));
    outcome_counts word = counts_of(&statistics->sides, SIDES, word_side_context(child, t));
    float prior = ((float)tag.of[0] + 0.5f) / ((float)tag.of[0] + (float)tag.of[1] + 1);
    return ((float)word.of[0] + prior) / ((float)word.of[0] + (float)word.of[1] + 1);
}

void wo_flex_default_edge_features(bool non_terminal, wo_flex_edge_features features) {
    for (int f = 0; f < WO_EDGE_FEATURES; f++) features[f] = 1;
    features[WO_UNAMBIGUOUS] = non_terminal;
}

void wo_flex_insertion_features(const wo_flex_statistics *statistics,
                                const wo_flex_skeleton *skeleton, const wo_flex_token *symbols,
                                size_t j, wo_flex_token child, wo_flex_edge_features *features) {
    size_t positions[WO_MAX_SYMBOLS + 1], position_count = 0;
    for (size_t s = 0; s < skeleton->step_count; s++) {
        if (!(skeleton->steps[s].allowed & wo_flex_non_terminal_bit(j))) continue;
        wo_flex_default_edge_features(wo_flex_is_unambiguous(&skeleton->steps[s]), features[s]);
        positions[position_count++] = s;
    }
    if (position_count < 2) return;

    int head = skeleton->shape.flexible_heads[j];
    for (size_t c = 0; c < CONTEXTS; c++) {
        outcome_counts counts = counts_of(&statistics->types, WO_FLEX_POSITION_TYPES,
                                          insertion_context(c, child, symbols[head]));
        for (size_t p = 0; p < position_count; p++)
            features[positions[p]][WO_WORDS_GIVEN_FE + c] =
                type_probability(counts.of, skeleton->steps[positions[p]].types);
    }
    /* Equation 2 is a product over the head's children and the pseudo-token M, which stands where
     * the head does. */
    for (int t = 0; t < (int)skeleton->shape.length; t++) {
        if (t != head && skeleton->shape.heads[t] != head) continue;
        float left =
            left_probability(statistics, child, t == head ? WO_FLEX_MIDDLE : symbols[t].word);
        for (size_t p = 0; p < position_count; p++)
            features[positions[p]][WO_RELATIVE_POSITION] *=
                skeleton->steps[positions[p]].symbol <= t ? left : 1 - left;
    }
}
