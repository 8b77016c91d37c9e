/* A vocabulary numbers strings from 0 in order of arrival, and tells them apart by their 64-bit
 * hashes. A zeroed one is empty. */
#pragma once

#include "core/base/arena.h"
#include "core/base/map.h"

typedef struct wo_vocab {
    const char **strings;
    size_t count, capacity;
    wo_map ids;
    wo_arena arena;
} wo_vocab;

/* Returns the string's number, after adding a copy of it if it is new. Returns WO_ABSENT when
 * memory runs out. */
uint32_t wo_vocab_add(wo_vocab *vocab, wo_text string);
void wo_vocab_free(wo_vocab *vocab);
