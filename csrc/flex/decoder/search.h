/* Bottom-up search over the lattices of all the rules at a word, without expanding any.
 *
 * A hypothesis is a path from the start of one rule's lattice. Hypotheses that lack the same number
 * of non-terminals share a stack, whatever their rules, and compete with an estimate of the rest of
 * their paths. Each stack is filled best first, as in cube pruning, so the work at a word is the
 * beam times its non-terminals, however many orders they have. */
#pragma once

#include <math.h>

#include "flex/decoder/augment.h"

/* A hyperedge into an item. It extends a previous item by some terminals, one filler and some more
 * terminals. */
typedef struct wo_flex_arc {
    struct wo_flex_item *previous;
    struct wo_flex_item *filler; /* NULL if the rule has no non-terminal */
    wo_flex_choice choice;
    uint8_t end; /* the symbol after the last terminal */
    float score; /* of the best derivation through here */
    float lm;    /* what the language model added */
    struct wo_flex_arc *next;
} wo_flex_arc;

/* A set of hypotheses that have recombined. A complete item, which has reached the end of its rule,
 * has no application or path state. All that it keeps of the rule is `prefers_left`. */
typedef struct wo_flex_item {
    wo_lm_fragment lm;
    float score;
    bool prefers_left;
    const wo_flex_application *application;
    wo_flex_path_state state;
    wo_flex_arc *arcs; /* NULL at the start of a rule */
    struct wo_flex_derivations *derivations;
} wo_flex_item;

static inline float wo_flex_best_score(const wo_flex_cell *cell) {
    return cell->count ? cell->items[0]->score : -INFINITY;
}

static inline float wo_flex_empty_score(const wo_flex_cell *cell) {
    return cell->empty ? cell->empty->score : -INFINITY;
}

/* An arc that waits in a cube pruning queue. `rank` is the index of its filler among those that the
 * choice can take. */
typedef struct wo_flex_candidate {
    wo_flex_item *previous;
    wo_flex_choice choice;
    size_t rank;
} wo_flex_candidate;

/* Fills the workspace's cells for a sentence, which must have at least one word. Afterwards the
 * root's cell in the full form has one item, from which all the translations derive. */
wo_status wo_flex_search(wo_flex_workspace *workspace, const wo_sentence *sentence,
                         wo_error *error);
