/* Which trees agree with a sentence's links, as the paper has it (its sections 3.2 and 3.4). */
#pragma once

#include "reorder/btg/beam.h"

/* Returns the paper's y: each word's place in the target by equation 4, equal for tied words and -1
 * for an unaligned one. `links` must be sorted. Returns NULL if the words cannot be sorted, or when
 * memory runs out. */
int16_t *wo_btg_positions(size_t length, const wo_link *links, size_t link_count, wo_arena *arena);

/* The lowest and the highest position in each span. */
typedef struct btg_validity {
    size_t length;
    struct btg_range {
        int16_t lowest, highest;
    } * ranges;
} btg_validity;

/* Tabulates the range of `positions` in every span. Test `arena->failed` before use. */
btg_validity wo_btg_validity(const int16_t *positions, size_t length, wo_arena *arena);

/* Tells whether a valid state stays valid when it makes this node, by the paper's Lemma 1. A child
 * with no aligned word has an empty range, which passes either way. */
static inline bool btg_is_valid(const btg_validity *validity, btg_node node) {
    struct btg_range left = validity->ranges[node.span.begin * validity->length + node.split - 1];
    struct btg_range right = validity->ranges[node.split * validity->length + node.span.end - 1];
    return node.type == BTG_STRAIGHT ? left.highest <= right.lowest : right.highest <= left.lowest;
}

/* Tells whether any tree over [begin, end) agrees with the links. */
bool wo_btg_is_parsable(const btg_validity *validity, size_t begin, size_t end);
