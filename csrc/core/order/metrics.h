/* How well an order of the source words agrees with their links. */
#pragma once

#include "core/base/arena.h"
#include "core/base/error.h"

/* Sums over sentences. A zeroed one is empty. */
typedef struct wo_order_totals {
    uint64_t sentences;
    uint64_t scored; /* those with a link, and with no two incomparable words */
    double frs, tau; /* from 0 to 1 for each scored sentence */
    uint64_t crossing_before, crossing_after;
} wo_order_totals;

/* Each word's place in the target: from 0 with no gaps, equal for tied words, -1 if unaligned. Word
 * i is not after word j when neither its first nor its last link is. `links` are sorted by source.
 * NULL if two words are incomparable, or when memory runs out. */
int32_t *wo_target_ranks(size_t length, const wo_link *links, size_t link_count, wo_arena *arena);

/* Adds a sentence. `order` is a permutation of its `length` positions, or NULL for no change.
 * `links` are sorted by source. */
wo_status wo_score_order(const int32_t *order, size_t length, const wo_link *links,
                         size_t link_count, wo_arena *arena, wo_order_totals *totals,
                         wo_error *error);
