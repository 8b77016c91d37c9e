/* The `crf` method's starting weights, and their updates. */
#pragma once

#include "reorder/btg/crf_gradient.h"

typedef struct btg_optimiser {
    btg_weights weights, transposed;
    /* These are Adam's moving averages of the gradient and of its square. */
    btg_weights first_moment, second_moment;
    /* These are Adam's bias corrections, 1 - beta^t after t steps. */
    float bias_correction1, bias_correction2;
    btg_embedding *embeddings;
    float *embedding_squares; /* AdaGrad's sums, one for each embedding */
    btg_training_slot *slots;
} btg_optimiser;

/* Makes an optimiser with random weights, `embeddings` random embeddings and `slots` feature slots
 * of zeros. Returns NULL when memory runs out. */
btg_optimiser *wo_btg_optimiser(size_t embeddings, size_t slots, uint64_t *random, wo_arena *arena);

enum { BTG_UPDATE_PARTS = BTG_BANKS + 2 };

/* Updates one part of the parameters from `count` gradients, in their order. `part` is below
 * BTG_UPDATE_PARTS, and different parts may run on different threads. The part that updates the
 * network also zeroes each gradient's `weights`. `rate_scale` multiplies every learning rate. */
void wo_btg_update(wo_simd simd, btg_optimiser *optimiser, size_t part, btg_gradient *gradients,
                   size_t count, float rate_scale);
