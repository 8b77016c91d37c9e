/* From a sentence's words to the vectors that its spans add up. */
#pragma once

#include "reorder/btg/attributes.h"

/* One word in one layer. */
typedef struct btg_activations {
    float sources[BTG_SOURCES][BTG_WIDTH];
    float keep[BTG_WIDTH], add[BTG_WIDTH];
    float mixed[BTG_WIDTH];
} btg_activations;

typedef float btg_anchors[BTG_ANCHORS][BTG_HIDDEN];

/* Values, or their gradients. Each array has `rows` entries: the words, at least one more that
 * stands for the root of the tree, and padding. */
typedef struct btg_encoding {
    size_t length, rows;
    size_t depth;                            /* a second layer adds nothing to what a tree tells */
    const int32_t *heads;                    /* NULL if the model uses no tree */
    btg_activations *layers[BTG_LAYERS + 1]; /* layers[depth] holds only BTG_SELF */
    btg_anchors *anchors;
} btg_encoding;

/* All zeros. Test `arena->failed` before use. */
btg_encoding wo_btg_encoding(const btg_network *network, const wo_sentence *sentence,
                             wo_arena *arena);

/* Fills BTG_SELF of the first layer. */
void wo_btg_embed(wo_simd simd, const btg_network *network, const btg_word *words,
                  btg_encoding *encoding);

/* Fills the rest. */
void wo_btg_encode(wo_simd simd, const btg_network *network, btg_encoding *encoding);

/* From the gradient of the anchors to that of the weights, and of BTG_SELF in the first layer. */
void wo_btg_encode_backwards(wo_simd simd, const btg_network *network, btg_learning learning,
                             const btg_encoding *encoding, btg_encoding *gradient);

void wo_btg_transpose(const btg_weights *weights, btg_weights *transposed);
