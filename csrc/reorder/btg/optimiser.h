/* The `crf` method's starting weights, and their updates. */
#pragma once

#include "reorder/btg/crf_gradient.h"

typedef struct btg_optimiser {
    const btg_network *network;
    btg_weights weights;
    /* Each update makes these again from the weights. */
    btg_byte_matrix *matrices, *transposed;
    float transposed_roles[BTG_ROLES][BTG_HIDDEN];
    /* These are Adam's moving averages of the gradient and of its square. */
    btg_weights first_moment, second_moment;
    /* These are Adam's bias corrections, 1 - beta^t after t steps. */
    float bias_correction1, bias_correction2;
    btg_embedding *embeddings;
    float *embedding_squares; /* AdaGrad's sums, one for each embedding */
    btg_training_slot *slots;
} btg_optimiser;

/* Makes an optimiser with random weights and embeddings, and feature slots of zeros, and points the
 * network to them. The network must have its vocabulary and its slot_bits, and must outlive the
 * optimiser. Returns NULL when memory runs out. */
btg_optimiser *wo_btg_optimiser(btg_network *network, uint64_t *random, wo_arena *arena);

static inline btg_backprop btg_backprop_of(const btg_optimiser *optimiser, btg_weights *gradient) {
    return (btg_backprop){optimiser->transposed, optimiser->transposed_roles, gradient};
}

/* The parts are the embeddings, the banks of slots, the encoder's matrices and the last layer. */
enum { BTG_UPDATE_PARTS = 1 + BTG_BANKS + BTG_MATRICES + 1 };

/* Counts a step. Each part must then be updated once. */
void wo_btg_begin_update(btg_optimiser *optimiser);

/* Updates one part of the parameters from `count` gradients, in their order. `part` is below
 * BTG_UPDATE_PARTS, and different parts may run on different threads. The parts that update the
 * network also zero each gradient's `weights`. `rate_scale` multiplies every learning rate. */
void wo_btg_update(wo_simd simd, btg_optimiser *optimiser, size_t part, btg_gradient *gradients,
                   size_t count, float rate_scale);
