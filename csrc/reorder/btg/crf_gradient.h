/* The gradient of the `crf` method's loss. */
#pragma once

#include "core/base/array.h"
#include "core/formats/batch.h"
#include "reorder/btg/conjunctions.h"

/* The gradient of the sum of a word's embeddings. */
typedef struct btg_word_gradient {
    btg_word word;
    btg_embedding gradient;
} btg_word_gradient;

/* This sums the gradients of some sentences. It is dense for the network's weights, and sparse for
 * the embeddings and the feature weights. */
typedef struct btg_gradient {
    btg_weights weights;
    WO_ARRAY(btg_word_gradient) words;
    WO_ARRAY(btg_feature_group) groups;
} btg_gradient;

/* Adds the gradient of one sentence's loss to `gradient`. `backprop` must point to its weights, and
 * `random` seeds the dropout. Returns false when memory runs out. */
bool wo_btg_add_gradient(const btg_network *network, btg_backprop backprop, const wo_record *record,
                         uint64_t random, wo_arena *arena, btg_gradient *gradient);
