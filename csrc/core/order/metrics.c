#include "core/order/metrics.h"

#include <stdlib.h>

#include "core/base/permutation.h"

typedef struct extent {
    int32_t first, last, word;
} extent;

static int compare_extents(const void *left, const void *right) {
    const extent *a = left, *b = right;
    if (a->first != b->first) return a->first < b->first ? -1 : 1;
    return (a->last > b->last) - (a->last < b->last);
}

int32_t *wo_target_ranks(size_t length, const wo_link *links, size_t link_count, wo_arena *arena) {
    int32_t *ranks = WO_TAKE(arena, int32_t, length);
    extent *extents = WO_TAKE(arena, extent, link_count);
    if (arena->failed) return NULL;
    size_t aligned = 0;
    for (size_t i = 0; i < link_count; i++) {
        if (!i || links[i].source != links[i - 1].source)
            extents[aligned++] = (extent){.first = links[i].target, .word = links[i].source};
        extents[aligned - 1].last = links[i].target;
    }
    qsort(extents, aligned, sizeof *extents, compare_extents);
    for (size_t i = 0; i < length; i++) ranks[i] = -1;
    int32_t rank = 0;
    for (size_t i = 0; i < aligned; i++) {
        if (i && extents[i].last < extents[i - 1].last) return NULL;
        if (i && compare_extents(&extents[i - 1], &extents[i]) != 0) rank++;
        ranks[extents[i].word] = rank;
    }
    return ranks;
}

static double fuzzy_reordering_score(const int32_t *ranks, size_t count) {
    size_t joined = ranks[0] == 0;
    int32_t highest = ranks[0];
    for (size_t i = 1; i < count; i++) {
        joined += ranks[i] == ranks[i - 1] || ranks[i] == ranks[i - 1] + 1;
        if (ranks[i] > highest) highest = ranks[i];
    }
    return (double)(joined + (ranks[count - 1] == highest)) / (double)(count + 1);
}

static double kendall_tau(const int32_t *ranks, size_t count) {
    size_t in_order = 0;
    for (size_t j = 1; j < count; j++)
        for (size_t i = 0; i < j; i++) in_order += ranks[i] <= ranks[j];
    return count > 1 ? (double)in_order / (double)(count * (count - 1) / 2) : 1;
}

static void count_crossings(const wo_link *links, size_t count, const int32_t *places,
                            wo_order_totals *totals) {
    for (size_t j = 1; j < count; j++)
        for (size_t i = 0; i < j; i++) {
            wo_link a = links[i], b = links[j];
            if (a.source == b.source || a.target == b.target) continue;
            totals->crossing_before += a.target > b.target;
            totals->crossing_after +=
                (a.target > b.target) == (places[a.source] < places[b.source]);
        }
}

wo_status wo_score_order(const int32_t *order, size_t length, const wo_link *links,
                         size_t link_count, wo_arena *arena, wo_order_totals *totals,
                         wo_error *error) {
    const int32_t *places = wo_inverse_order(order, length, arena);
    const int32_t *ranks = wo_target_ranks(length, links, link_count, arena);
    int32_t *visited = WO_TAKE(arena, int32_t, length);
    if (arena->failed) return wo_no_memory(error);
    totals->sentences++;
    count_crossings(links, link_count, places, totals);
    if (!ranks || !link_count) return WO_OK;
    size_t aligned = 0;
    for (size_t i = 0; i < length; i++) {
        int32_t rank = ranks[order ? (size_t)order[i] : i];
        if (rank >= 0) visited[aligned++] = rank;
    }
    totals->scored++;
    totals->frs += fuzzy_reordering_score(visited, aligned);
    totals->tau += kendall_tau(visited, aligned);
    return WO_OK;
}
