/* Memory that is handed out piece by piece and given back at once. A zeroed arena is empty.
 * Failure sticks, so take all that a step needs and test `failed` once. */
#pragma once

#include "core/base/text.h"

typedef struct wo_arena {
    struct wo_arena_block *block;
    size_t used;
    bool failed;
} wo_arena;

#define WO_TAKE(arena, type, count) ((type *)wo_arena_take(arena, count, sizeof(type)))
#define WO_TAKE_ZEROED(arena, type, count) ((type *)wo_arena_zeroed(arena, count, sizeof(type)))

/* Aligned to 8 bytes, and to a cache line from 256 bytes up. NULL on failure. */
void *wo_arena_take(wo_arena *arena, size_t count, size_t size);
void *wo_arena_zeroed(wo_arena *arena, size_t count, size_t size);
/* A copy that ends in NUL. */
char *wo_arena_string(wo_arena *arena, wo_text text);
/* Takes everything back but keeps the largest block, so steady use makes no calls to malloc. */
void wo_arena_reset(wo_arena *arena);
void wo_arena_free(wo_arena *arena);
