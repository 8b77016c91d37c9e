/* Brackets and quotation marks, which must go on enclosing the same words. */
#pragma once

#include "core/base/arena.h"
#include "wordorder.h"

/* Returns, for each word, the position of the mark that closes it, or 0 if it opens nothing. Pairs
 * nest, and never cross. Returns NULL when memory runs out. */
const int32_t *wo_dep_closing_marks(const wo_sentence *sentence, wo_arena *arena);
