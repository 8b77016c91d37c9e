#include "core/base/arena.h"

#include <stdlib.h>

/* Without this the sanitizer would see one big allocation, and miss overruns inside it. */
#ifdef __SANITIZE_ADDRESS__
#include <sanitizer/asan_interface.h>
enum { GUARD = 16 };
#else
#define ASAN_POISON_MEMORY_REGION(start, size) ((void)0)
#define ASAN_UNPOISON_MEMORY_REGION(start, size) ((void)0)
enum { GUARD = 0 };
#endif

enum { CACHE_LINE = 64, FIRST_BLOCK = 1 << 14 };

typedef struct wo_arena_block {
    struct wo_arena_block *older;
    size_t size;
    _Alignas(CACHE_LINE) char bytes[];
} block;

static size_t round_up(size_t size, size_t unit) { return (size + unit - 1) & ~(unit - 1); }

static bool add_block(wo_arena *arena, size_t at_least) {
    size_t size = arena->block ? 2 * arena->block->size : FIRST_BLOCK;
    if (size < at_least) size = round_up(at_least, CACHE_LINE);
    block *fresh = aligned_alloc(CACHE_LINE, sizeof(block) + size);
    if (!fresh) return false;
    fresh->older = arena->block;
    fresh->size = size;
    ASAN_POISON_MEMORY_REGION(fresh->bytes, size);
    arena->block = fresh;
    return true;
}

void *wo_arena_take(wo_arena *arena, size_t count, size_t size) {
    size_t bytes;
    bool too_large = __builtin_mul_overflow(count, size, &bytes) || bytes > SIZE_MAX / 4;
    size_t start = round_up(arena->used + GUARD, bytes >= 256 ? CACHE_LINE : 8);
    if (too_large || !arena->block || start + bytes > arena->block->size) {
        if (too_large || !add_block(arena, bytes)) {
            arena->failed = true;
            return NULL;
        }
        start = 0;
    }
    arena->used = start + bytes;
    ASAN_UNPOISON_MEMORY_REGION(arena->block->bytes + start, bytes);
    return arena->block->bytes + start;
}

void *wo_arena_zeroed(wo_arena *arena, size_t count, size_t size) {
    void *memory = wo_arena_take(arena, count, size);
    return memory ? memset(memory, 0, count * size) : NULL;
}

char *wo_arena_string(wo_arena *arena, wo_text text) {
    char *copy = wo_arena_take(arena, text.size + 1, 1);
    if (!copy) return NULL;
    if (text.size) memcpy(copy, text.data, text.size);
    copy[text.size] = '\0';
    return copy;
}

static void free_blocks(block *newest) {
    while (newest) {
        block *older = newest->older;
        free(newest);
        newest = older;
    }
}

void wo_arena_reset(wo_arena *arena) {
    if (arena->block) {
        free_blocks(arena->block->older);
        arena->block->older = NULL;
        ASAN_POISON_MEMORY_REGION(arena->block->bytes, arena->block->size);
    }
    arena->used = 0;
    arena->failed = false;
}

void wo_arena_free(wo_arena *arena) {
    free_blocks(arena->block);
    *arena = (wo_arena){0};
}
