/* How well an order of the source words agrees with their links. */
#pragma once

#include "core/base/arena.h"
#include "core/base/error.h"

/* These are sums over sentences. `frs` is the fuzzy reordering score and `tau` is Kendall's tau. A
 * zeroed one is empty. */
typedef struct wo_order_totals {
    uint64_t sentences;
    uint64_t scored; /* those with a link, and with no two incomparable words */
    double frs, tau; /* from 0 to 1 for each scored sentence */
    uint64_t crossing_before, crossing_after;
} wo_order_totals;

/* Returns each word's rank in the target. Ranks run from 0 with no gaps, tied words share one, and
 * an unaligned word has -1. Word i is not after word j when neither its first nor its last link is.
 * `links` must be sorted by source. Returns NULL if two words are incomparable, or when memory runs
 * out. */
int32_t *wo_target_ranks(size_t length, const wo_link *links, size_t link_count, wo_arena *arena);

/* Adds one sentence's scores to `totals`. `order` is a permutation of its `length` positions, or
 * NULL for no change. `links` must be sorted by source. */
wo_status wo_score_order(const int32_t *order, size_t length, const wo_link *links,
                         size_t link_count, wo_arena *arena, wo_order_totals *totals,
                         wo_error *error);
