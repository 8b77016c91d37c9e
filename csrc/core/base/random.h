/* Seeded random numbers that are the same on every machine. The state starts as the seed. */
#pragma once

#include "core/base/hash.h"

static inline uint64_t wo_random(uint64_t *state) {
    return wo_scramble(*state += 0x9e3779b97f4a7c15u);
}

/* Shuffles the items in place, by the Fisher-Yates method. */
static inline void wo_shuffle(uint32_t *items, size_t count, uint64_t *state) {
    for (size_t left = count; left > 1; left--) {
        size_t chosen = wo_random(state) % left;
        uint32_t last = items[left - 1];
        items[left - 1] = items[chosen];
        items[chosen] = last;
    }
}
