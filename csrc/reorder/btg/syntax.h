/* How each span lies in a dependency tree. */
#pragma once

#include "reorder/btg/network.h"

typedef struct btg_syntax {
    /* These are the lowest common ancestor of the span's first and last words, and its children on
     * the way to each. They are positions, with the sentence's length for the root. An ancestor
     * that is itself the first or the last word also stands for the child on the way there. */
    uint16_t ancestor, towards_first, towards_last;
    /* This number, below BTG_SPAN_SHAPES, encodes how many of the span's words have their heads
     * outside it, whether any has a dependent before it or after it, and whether either end is the
     * ancestor. */
    uint16_t shape;
} btg_syntax;

/* Describes every span, ordered by first word and then by last. Returns NULL when memory runs
 * out. */
btg_syntax *wo_btg_syntax(const int32_t *heads, size_t length, wo_arena *arena);
