#pragma once

#include "core/base/arena.h"

/* Returns each position's place in `order`. A NULL `order` stands for the unchanged one. Returns
 * NULL when memory runs out. */
static inline int32_t *wo_inverse_order(const int32_t *order, size_t length, wo_arena *arena) {
    int32_t *places = WO_TAKE(arena, int32_t, length);
    for (size_t i = 0; places && i < length; i++) places[order ? (size_t)order[i] : i] = (int32_t)i;
    return places;
}
