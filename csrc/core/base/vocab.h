/* Numbers strings from 0 in order of arrival. A zeroed vocabulary is empty.
 * Strings are told apart by their 64-bit hashes. */
#pragma once

#include "core/base/arena.h"
#include "core/base/map.h"

typedef struct wo_vocab {
    const char **strings;
    size_t count, capacity;
    wo_map ids;
    wo_arena arena;
} wo_vocab;

/* The string's number, old or new. WO_ABSENT when memory runs out. */
uint32_t wo_vocab_add(wo_vocab *vocab, wo_text string);
void wo_vocab_free(wo_vocab *vocab);
