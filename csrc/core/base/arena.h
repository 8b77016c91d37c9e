/* An arena hands out memory piece by piece and frees it all at once. A zeroed arena is empty. A
 * failed allocation sets `failed` until the next reset, so a caller can take all that a step needs
 * and then test it once. */
#pragma once

#include "core/base/text.h"

typedef struct wo_arena {
    struct wo_arena_block *block;
    size_t used;
    bool failed;
} wo_arena;

#define WO_TAKE(arena, type, count) ((type *)wo_arena_take(arena, count, sizeof(type)))
#define WO_TAKE_ZEROED(arena, type, count) ((type *)wo_arena_zeroed(arena, count, sizeof(type)))

/* Allocates `count` items of `size` bytes, or returns NULL. The memory is aligned to 8 bytes, and
 * to a cache line from 256 bytes up. wo_arena_zeroed also clears it. */
void *wo_arena_take(wo_arena *arena, size_t count, size_t size);
void *wo_arena_zeroed(wo_arena *arena, size_t count, size_t size);
/* Returns a copy of `text` that ends in NUL, or NULL when memory runs out. */
char *wo_arena_string(wo_arena *arena, wo_text text);
/* Frees every allocation but keeps the largest block, so steady use makes no calls to malloc. */
void wo_arena_reset(wo_arena *arena);
void wo_arena_free(wo_arena *arena);
