/* The `crf` method's weights: a small network that scores spans, and a table of conjunctions.
 *
 * A word is the sum of its attributes' embeddings. Each layer of the encoder gives it running
 * averages of the words before and after it, through gates, and its head in the tree, and mixes
 * these in. A span then adds up a few of its words' vectors, and one hidden layer turns that sum
 * into a score for each role in the chart. So all but that last layer is paid once for each word.
 */
#pragma once

#include "core/base/map.h"
#include "reorder/btg/byte_matrix.h"
#include "reorder/btg/chart.h"
#include "wordorder.h"

enum { BTG_WIDTH = 64, BTG_LAYERS = 2, BTG_HIDDEN = 32, BTG_SPAN_SIZES = 16, BTG_SPAN_SHAPES = 36 };

/* A layer mixes these three inputs for each word. BTG_HEAD needs a tree. */
enum { BTG_SELF, BTG_CONTEXT, BTG_HEAD, BTG_SOURCES };

/* The words that stand for a span. The last three need a tree: they are the lowest common ancestor
 * of its first and last words, and that ancestor's children on the way to each. */
enum { BTG_FIRST, BTG_LAST, BTG_ANCESTOR, BTG_TOWARDS_FIRST, BTG_TOWARDS_LAST, BTG_ANCHORS };

/* Each matrix has a row for each input, after a first row of biases. */
typedef struct btg_layer {
    float gates[1 + BTG_WIDTH][2 * BTG_WIDTH]; /* how much to keep, then what to add */
    float mix[1 + BTG_SOURCES * BTG_WIDTH][BTG_WIDTH];
} btg_layer;

typedef struct btg_weights {
    btg_layer layers[BTG_LAYERS];
    float anchors[1 + BTG_WIDTH][BTG_ANCHORS * BTG_HIDDEN];
    float sizes[BTG_SPAN_SIZES][BTG_HIDDEN];
    float shapes[BTG_SPAN_SHAPES][BTG_HIDDEN];
    float roles[BTG_HIDDEN][BTG_ROLES];
} btg_weights;

/* These number the encoder's matrices. Add a layer to either of the first two. */
enum { BTG_GATES = 0, BTG_MIX = BTG_LAYERS, BTG_TO_ANCHORS = 2 * BTG_LAYERS, BTG_MATRICES };

typedef float btg_embedding[BTG_WIDTH];

/* A slot holds the weights of one conjunction (see conjunctions.h). A model file quantises them to
 * bytes, which count units of 1 / BTG_QUANTISATION_SCALE. In training they are floats, beside
 * AdaGrad's sums of squared gradients. */
enum { BTG_QUANTISATION_SCALE = 64, BTG_MIN_SLOT_BITS = 10 };
typedef int8_t btg_quantised_slot[BTG_ROLES];
typedef struct btg_training_slot {
    float weights[BTG_ROLES], squares[BTG_ROLES];
} btg_training_slot;

typedef struct btg_network {
    wo_simd simd;
    unsigned needs;
    /* Models of payload version 1 keep the features and the arithmetic that they were released
     * with. Later ones give up some precision for speed. */
    bool first_version;
    wo_map classes;
    wo_map vocabulary; /* from an attribute's key to its embedding */
    const btg_embedding *embeddings;
    const btg_weights *weights;
    const btg_byte_matrix
        *byte_matrices; /* If set, the encoder uses these in place of the floats. */
    float swap_penalty; /* the search counts each swap as this much of a wrong pair */
    unsigned slot_bits;
    const btg_quantised_slot *slots;
    const btg_training_slot *training_slots; /* Training uses these in place of `slots`. */
} btg_network;

/* Backpropagation needs these beside the network. */
typedef struct btg_backprop {
    /* These are the transposes of the encoder's matrices, and of the last layer's. */
    const btg_byte_matrix *transposed;
    const float (*transposed_roles)[BTG_HIDDEN];
    btg_weights *gradient; /* The backward pass adds to this. */
} btg_backprop;
