/* The best derivations of an item that have distinct words, found lazily (Huang and Chiang, 2005).
 * Many derivations spell the same words, so repeats are dropped at every item, not just the last.
 */
#pragma once

#include "flex/decoder/search.h"

typedef struct wo_flex_derivation {
    const wo_flex_arc *arc;                    /* NULL at the start of a rule */
    const struct wo_flex_derivation *parts[2]; /* of the arc's previous item and of its filler */
    /* `hash` is a polynomial hash of the derivation's words. To append those words to another hash,
     * multiply that one by `power` and add `hash`. */
    uint64_t hash, power;
    size_t length;
    float score;
    float features[WO_FLEX_FEATURES];
} wo_flex_derivation;

/* Returns an item's derivation of the given rank, where 0 is the best. Returns NULL if the item has
 * too few, or if memory runs out. Clear workspace->seen before the first call for a sentence. */
const wo_flex_derivation *wo_flex_nth_derivation(wo_flex_workspace *workspace, wo_flex_item *item,
                                                 size_t rank);

/* An arc reads the rule's symbols from wo_flex_arc_begin up to arc->end. Its filler goes just
 * before the symbol at wo_flex_arc_middle, or replaces that symbol if it fills a fixed
 * non-terminal. */
static inline size_t wo_flex_arc_begin(const wo_flex_arc *arc) {
    return wo_flex_symbol_at(arc->previous->application, arc->previous->state.vertex.step);
}

static inline size_t wo_flex_arc_middle(const wo_flex_arc *arc) {
    return wo_flex_symbol_at(arc->previous->application, arc->choice.at.step);
}
