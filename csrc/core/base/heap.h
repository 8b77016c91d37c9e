/* A binary max-heap of items ranked by score. Each entry packs both into one integer, so that a
 * comparison is one instruction and sifting needs no branch. On a tie the lower item comes first.
 */
#pragma once

#include <stddef.h>
#include <stdint.h>
#include <string.h>

typedef uint64_t wo_ranked;

static inline wo_ranked wo_rank(float score, size_t item) {
    uint32_t bits;
    memcpy(&bits, &score, sizeof bits);
    bits ^= -(bits >> 31) | 0x80000000u;
    return (uint64_t)bits << 32 | (uint32_t)~item;
}

static inline uint32_t wo_ranked_item(wo_ranked entry) { return ~(uint32_t)entry; }

static inline float wo_ranked_score(wo_ranked entry) {
    uint32_t bits = (uint32_t)(entry >> 32);
    bits ^= -(~bits >> 31) | 0x80000000u;
    float score;
    memcpy(&score, &bits, sizeof score);
    return score;
}

/* The heap must have room for one more. */
static inline void wo_heap_push(wo_ranked *heap, size_t *count, wo_ranked entry) {
    size_t at = (*count)++;
    for (; at && heap[(at - 1) / 2] < entry; at = (at - 1) / 2) heap[at] = heap[(at - 1) / 2];
    heap[at] = entry;
}

/* The heap must not be empty. */
static inline wo_ranked wo_heap_pop(wo_ranked *heap, size_t *count) {
    wo_ranked best = heap[0];
    size_t last = --*count, hole = 0;
    for (size_t child = 1; child < last; hole = child, child = 2 * child + 1) {
        child += heap[child + 1] > heap[child];
        heap[hole] = heap[child];
    }
    wo_heap_push(heap, &hole, heap[last]);
    return best;
}
