/* A binary max-heap of items ranked by score. Each entry packs both into one integer, so that a
 * comparison is one instruction and sifting needs no branch. On a tie the lower item comes first.
 */
#pragma once

#include <stddef.h>
#include <stdint.h>
#include <string.h>

typedef uint64_t wo_ranked;

/* Packs a score and an item. Flipping the sign bit of a positive float, and every bit of a negative
 * one, makes floats sort as unsigned integers. */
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

/* Adds an entry to a heap of `*count` entries, which must have room for one more. */
static inline void wo_heap_push(wo_ranked *heap, size_t *count, wo_ranked entry) {
    size_t at = (*count)++;
    for (; at && heap[(at - 1) / 2] < entry; at = (at - 1) / 2) heap[at] = heap[(at - 1) / 2];
    heap[at] = entry;
}

/* Removes and returns the best entry. The heap must not be empty. */
static inline wo_ranked wo_heap_pop(wo_ranked *heap, size_t *count) {
    wo_ranked best = heap[0];
    size_t last = --*count, hole = 0;
    /* The hole sinks to a leaf, and the last entry then rises from there. */
    for (size_t child = 1; child < last; child = 2 * child + 1) {
        child += heap[child + 1] > heap[child];
        heap[hole] = heap[child];
        hole = child;
    }
    wo_heap_push(heap, &hole, heap[last]);
    return best;
}

/* Removes and returns the best entry, and adds `entry`. The heap must not be empty. */
static inline wo_ranked wo_heap_replace(wo_ranked *heap, size_t count, wo_ranked entry) {
    wo_ranked best = heap[0];
    size_t hole = 0;
    for (size_t child = 1; child < count; child = 2 * child + 1) {
        child += heap[child + (child + 1 < count)] > heap[child];
        heap[hole] = heap[child];
        hole = child;
    }
    wo_heap_push(heap, &hole, entry);
    return best;
}
