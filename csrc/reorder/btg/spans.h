/* The network's last layer: from a sentence's encoding and its conjunctions to a chart of scores.
 */
#pragma once

#include "reorder/btg/conjunctions.h"
#include "reorder/btg/encoder.h"

/* This holds all that the forward pass computes for one sentence. */
typedef struct btg_forward_pass {
    const btg_network *network;
    btg_word *words;
    btg_encoding encoding;
    const btg_syntax *syntax; /* NULL if the model uses no tree */
    btg_feature_group *groups;
    btg_chart scores;
} btg_forward_pass;

/* Looks up the words and allocates the rest of `pass`. Returns false when memory runs out. */
bool wo_btg_begin_forward_pass(btg_forward_pass *pass, const btg_network *network,
                               const wo_sentence *sentence, wo_arena *arena);

/* Fills pass->scores, once wo_btg_embed and wo_btg_encode have filled pass->encoding. */
void wo_btg_score_spans(wo_simd simd, btg_forward_pass *pass);

/* Backpropagates `d_scores`, the gradient of the chart. It adds to the gradient of the weights,
 * sets `d_anchors`, and overwrites each feature group's scores with their gradient. */
void wo_btg_score_spans_backwards(wo_simd simd, const btg_forward_pass *pass, btg_backprop backprop,
                                  const btg_chart *d_scores, btg_anchors *d_anchors);
