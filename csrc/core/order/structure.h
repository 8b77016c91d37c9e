/* The order in which a translation visits the source words. */
#pragma once

#include "core/base/arena.h"
#include "wordorder.h"

/* Returns a sentence's reordering structure: its positions in the order of their first links, with
 * each unaligned word beside its syntactically closer neighbour. Returns NULL when memory runs
 * out. */
int32_t *wo_structure(const wo_sentence *sentence, const wo_link *links, size_t link_count,
                      wo_arena *arena);

/* Returns an order as a dependency tree. Each word's head is the word before it in the order,
 * counted from 1, and the first word's is 0. Returns NULL if `order` is NULL, or when memory runs
 * out. */
int32_t *wo_heads_of_order(const int32_t *order, size_t length, wo_arena *arena);

/* Fills `order` with the words that a phrase visits, and returns how many they are. Unaligned words
 * go just before the next aligned one, or last; or they are skipped, unless all are unaligned.
 * `length` is at most WO_MAX_WORDS. */
size_t wo_phrase_visits(size_t length, const wo_link *links, size_t link_count, bool skip_unaligned,
                        int32_t *order);
