/* The encoder turns a sentence's words into the vectors that its spans add up. */
#pragma once

#include "reorder/btg/attributes.h"

/* These are one word's activations in one layer. `keep` is the forget gate of the running average,
 * and `add` is the candidate value that enters it. */
typedef struct btg_activations {
    float sources[BTG_SOURCES][BTG_WIDTH];
    float keep[BTG_WIDTH], add[BTG_WIDTH];
    float mixed[BTG_WIDTH];
} btg_activations;

typedef float btg_anchors[BTG_ANCHORS][BTG_HIDDEN];

/* An encoding holds a sentence's activations, or their gradients. Each array has `rows` entries:
 * the words, then one for the root if there is a tree, and then padding. */
typedef struct btg_encoding {
    size_t length, rows;
    size_t depth;                            /* a second layer adds nothing to what a tree tells */
    const int32_t *heads;                    /* NULL if the model uses no tree */
    btg_activations *layers[BTG_LAYERS + 1]; /* layers[depth] holds only BTG_SELF */
    btg_anchors *anchors;
} btg_encoding;

/* Returns an encoding that fits the sentence. Only the layers' rows past the words are set, to
 * zeros. Test `arena->failed` before use. */
btg_encoding wo_btg_encoding(const btg_network *network, const wo_sentence *sentence,
                             wo_arena *arena);

/* Sums each word's embeddings into BTG_SELF of the first layer. */
void wo_btg_embed(wo_simd simd, const btg_network *network, const btg_word *words,
                  btg_encoding *encoding);

/* Runs the layers over the embedded words, and computes the anchors. */
void wo_btg_encode(wo_simd simd, const btg_network *network, btg_encoding *encoding);

/* Backpropagates from gradient->anchors. It adds to the gradient of the weights, and leaves the
 * gradient of the embedded words in BTG_SELF of gradient->layers[0]. */
void wo_btg_encode_backwards(wo_simd simd, const btg_network *network, btg_backprop backprop,
                             const btg_encoding *encoding, btg_encoding *gradient);

/* One of the weights' matrices, as far as a model uses it. It has no inputs if the model does not
 * use it at all. */
typedef struct btg_dense {
    size_t offset; /* of its biases, in floats from the start of the weights */
    size_t inputs, outputs, stride;
} btg_dense;

/* `matrix` is below BTG_MATRICES. */
btg_dense wo_btg_dense(size_t matrix, bool tree);

/* Makes room for the encoder's matrices as bytes, or for their transposes, which have no biases.
 * Test `arena->failed` before use. */
btg_byte_matrix *wo_btg_byte_matrices(const btg_network *network, bool transposed, wo_arena *arena);

/* Sets one of `matrices` from the network's weights, and one of `transposes` unless that is NULL.
 */
void wo_btg_quantise_dense(const btg_network *network, size_t matrix, btg_byte_matrix *matrices,
                           btg_byte_matrix *transposes);
