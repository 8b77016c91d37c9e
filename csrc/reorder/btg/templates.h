/* The paper's feature templates (its Table 2), and a linear model over them. */
#pragma once

#include "reorder/btg/beam.h"

/* A feature's weights for a straight node and for an inverted one. */
typedef float btg_pair __attribute__((vector_size(8)));

enum { BTG_MIN_BITS = 10, BTG_MAX_FEATURES = 96 };

/* The model has 2^bits slots. Features are hashed to them, and those that collide share their
 * weights. */
typedef struct btg_linear {
    bool basic, tags;
    size_t beam;
    wo_map classes;
    unsigned bits;
    const btg_pair *weights;
} btg_linear;

/* A feature that tests the node's parent has one slot for each, side by side. */
static inline size_t btg_slot_count(unsigned bits) { return ((size_t)1 << bits) + BTG_PARENTS; }

/* A sentence's attributes, and the sums of weights that its nodes share. */
typedef struct btg_features btg_features;

/* Prepares a sentence for scoring under `model`. Returns NULL when memory runs out. */
btg_features *wo_btg_features(const btg_linear *model, const wo_sentence *sentence,
                              wo_arena *arena);

/* Scores every split of `span`. This is a btg_split_scorer whose context is a btg_features. */
void wo_btg_score_splits(void *features, btg_span span, float (*scores)[BTG_TYPES]);

/* Lists the slots of a node's features, and returns how many they are. */
size_t wo_btg_node_slots(const btg_features *features, btg_node node,
                         uint32_t slots[BTG_MAX_FEATURES]);
