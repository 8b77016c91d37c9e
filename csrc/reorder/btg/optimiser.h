/* The `crf` method's starting weights, and their updates. */
#pragma once

#include "reorder/btg/crf_gradient.h"

typedef struct btg_optimiser {
    btg_weights weights, transposed;
    btg_weights mean, mean_square; /* Adam's running averages of the gradient */
    float mean_mass, square_mass;  /* how much of each average is more than its start at 0 */
    btg_embedding *embeddings;
    float *embedding_squares; /* AdaGrad's sums, one for each embedding */
    btg_learning_slot *slots;
} btg_optimiser;

/* NULL when memory runs out. */
btg_optimiser *wo_btg_optimiser(size_t embeddings, size_t slots, uint64_t *random, wo_arena *arena);

enum { BTG_UPDATE_PARTS = BTG_BANKS + 2 };

/* Applies one part of some gradients, in their order, and zeroes what it used of their `weights`.
 * Parts share no memory that they write. `pace` scales the learning rates. */
void wo_btg_update(wo_simd simd, btg_optimiser *optimiser, size_t part, btg_gradient *gradients,
                   size_t count, float pace);
