/* The network's starting weights, and their updates. */
#pragma once

#include "btg/crf_gradient.h"

typedef struct btg_optimiser {
    btg_weights weights, transposed;
    btg_weights mean, mean_square; /* Adam's running averages of the gradient */
    float weight_of_means[2];      /* which starts at 0, and tends to 1 */
    btg_embedding *embeddings;
    float *embedding_squares; /* AdaGrad's sums, one for each embedding */
} btg_optimiser;

/* NULL when memory runs out. */
btg_optimiser *wo_btg_optimiser(size_t embeddings, uint64_t *random, wo_arena *arena);

/* `pace` scales the learning rates. This takes the sum of the gradients, and zeroes them. */
void wo_btg_update_weights(wo_simd simd, btg_optimiser *optimiser, btg_weights *gradients,
                           size_t count, float pace);
void wo_btg_update_embeddings(wo_simd simd, btg_optimiser *optimiser,
                              const btg_word_gradient *words, size_t count, float pace);
