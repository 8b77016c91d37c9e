/* The gradient of the `crf` method's loss. */
#pragma once

#include "core/base/array.h"
#include "core/formats/batch.h"
#include "reorder/btg/spans.h"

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

/* Fills a chart of zeros with the gradient of the loss with respect to pass->scores, which it uses
 * up. `gains` has a cell for each pair of words: 1 if they should swap, and -1 if they should not.
 * Test `arena->failed` afterwards. */
void wo_btg_loss_gradient(wo_simd simd, btg_forward_pass *pass, const float *gains, wo_arena *arena,
                          btg_chart *d_scores);

/* Adds the gradient of one sentence's loss to `gradient`. `backprop` must point to its weights, and
 * `random` seeds the dropout. Returns false when memory runs out. */
bool wo_btg_add_gradient(const btg_network *network, btg_backprop backprop, const wo_record *record,
                         uint64_t random, wo_arena *arena, btg_gradient *gradient);
