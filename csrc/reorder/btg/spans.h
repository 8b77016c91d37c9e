/* The network's last layer: from a sentence's encoding and its conjunctions to a chart of scores.
 */
#pragma once

#include "reorder/btg/conjunctions.h"
#include "reorder/btg/encoder.h"

/* A sentence on its way through the network. */
typedef struct btg_pass {
    const btg_network *network;
    btg_word *words;
    btg_encoding encoding;
    const btg_syntax *syntax; /* NULL if the model uses no tree */
    btg_site *sites;
    btg_chart scores;
} btg_pass;

/* Looks up the words, and makes room for the rest. False when memory runs
 * out. */
bool wo_btg_begin_pass(btg_pass *pass, const btg_network *network, const wo_sentence *sentence,
                       wo_arena *arena);

void wo_btg_score_spans(wo_simd simd, btg_pass *pass);

/* From the gradient of the scores to that of the weights, the anchors and the sites. */
void wo_btg_score_spans_backwards(wo_simd simd, const btg_pass *pass, btg_learning learning,
                                  const btg_chart *d_scores, btg_anchors *d_anchors);
