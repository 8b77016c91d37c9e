/* The best derivations of an item that have distinct words, found lazily (Huang and Chiang, 2005).
 * Many derivations spell the same words, so repeats are dropped at every item, not just the last.
 */
#pragma once

#include "flex/decoder/search.h"

typedef struct wo_flex_derivation {
    const wo_flex_arc *arc;                    /* NULL at the start of a rule */
    const struct wo_flex_derivation *parts[2]; /* of the arc's previous item and of its filler */
    uint64_t hash, power; /* its words as a polynomial, and what appending them multiplies by */
    size_t length;
    float score;
    float features[WO_FLEX_FEATURES];
} wo_flex_derivation;

/* NULL if the item has no more, or memory runs out. Clear workspace->seen before a sentence's
 * first. */
const wo_flex_derivation *wo_flex_nth_derivation(wo_flex_workspace *workspace, wo_flex_item *item,
                                                 size_t rank);

/* An arc reads the symbols from wo_flex_arc_begin up to arc->end. Its filler comes at
 * wo_flex_arc_middle, and takes the place of that symbol if it is fixed. */
static inline size_t wo_flex_arc_begin(const wo_flex_arc *arc) {
    return wo_flex_symbol_at(arc->previous->application, arc->previous->point.vertex.step);
}

static inline size_t wo_flex_arc_middle(const wo_flex_arc *arc) {
    return wo_flex_symbol_at(arc->previous->application, arc->choice.at.step);
}
