/* Which neighbour an unlinked word belongs with, in target text that has no trees.
 *
 * Function words follow their phrases in head-final languages, as `を` does, and open them in the
 * others, as `the` does. The links and the source trees show which kind the language is. Even in a
 * head-final language, a word that often begins a sentence, such as a bracket, opens its phrase. */
#pragma once

#include "flex/rules/example.h"

/* Returns, for each of the `word_count` target words, whether it attaches to the words after it
 * rather than to those before it. The examples need only be linked. Returns NULL when memory runs
 * out. */
const bool *wo_flex_find_attachment_sides(const wo_flex_example *examples, size_t count,
                                          size_t word_count, wo_arena *arena);
