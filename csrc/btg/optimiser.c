#include "btg/optimiser.h"

#include <math.h>

#include "base/random.h"
#include "btg/encoder.h"

enum { WEIGHTS = sizeof(btg_weights) / sizeof(float) };

/* Uniform, with this standard deviation. */
static void randomise(void *floats, size_t bytes, float deviation, uint64_t *random) {
    for (size_t i = 0; i < bytes / sizeof(float); i++)
        ((float *)floats)[i] =
            ((float)(wo_random(random) >> 40) * 0x1p-23f - 1) * sqrtf(3) * deviation;
}

#define RANDOMISE_PAST_BIASES(matrix, deviation, random)                                           \
    randomise((char *)(matrix) + sizeof *(matrix), sizeof(matrix) - sizeof *(matrix), deviation, random)

static void start_weights(btg_weights *weights, uint64_t *random) {
    float deviation = 1.0f / sqrtf(BTG_WIDTH);
    for (btg_layer *layer = weights->layers; layer < weights->layers + BTG_LAYERS; layer++) {
        RANDOMISE_PAST_BIASES(layer->gates, deviation, random);
        RANDOMISE_PAST_BIASES(layer->mix, deviation * 0.7f, random);
        /* In each direction, the channels start with memories from one word to about ten. */
        for (int c = 0; c < BTG_WIDTH; c++)
            layer->gates[0][c] = (float)(c % (BTG_WIDTH / 2)) * (7.0f / (BTG_WIDTH / 2)) - 3;
    }
    RANDOMISE_PAST_BIASES(weights->anchors, deviation * 0.5f, random);
    randomise(weights->roles, sizeof weights->roles, 0.1f, random);
}

btg_optimiser *wo_btg_optimiser(size_t embeddings, uint64_t *random, wo_arena *arena) {
    btg_optimiser *optimiser = WO_TAKE_ZEROED(arena, btg_optimiser, 1);
    if (!optimiser) return NULL;
    optimiser->embeddings = WO_TAKE(arena, btg_embedding, embeddings);
    optimiser->embedding_squares = WO_TAKE_ZEROED(arena, float, embeddings);
    if (arena->failed) return NULL;
    randomise(optimiser->embeddings, embeddings * sizeof(btg_embedding), 0.05f, random);
    start_weights(&optimiser->weights, random);
    wo_btg_transpose(&optimiser->weights, &optimiser->transposed);
    return optimiser;
}

WO_KERNEL(wo_btg_update_weights,
          (btg_optimiser * optimiser, btg_weights *gradients, size_t count, float pace),
          (optimiser, gradients, count, pace)) {
    const float news[2] = {0.1f, 0.01f};
    float *known = optimiser->weight_of_means;
    for (int i = 0; i < 2; i++) known[i] += news[i] * (1 - known[i]);
    float rate = pace * 0.006f * sqrtf(known[1]) / known[0];
    float shrink = 1 - pace * 0.006f * 0.15f;
    float *weights = (float *)&optimiser->weights, *means = (float *)&optimiser->mean,
          *squares = (float *)&optimiser->mean_square;
    for (size_t i = 0; i < WEIGHTS; i += WO_LANES) {
        wo_floats gradient = {0};
        for (size_t g = 0; g < count; g++) {
            gradient += WO_AT((float *)&gradients[g] + i);
            WO_AT((float *)&gradients[g] + i) = (wo_floats){0};
        }
        /* The tiny terms keep the averages of an idle weight clear of subnormals. */
        wo_floats mean = WO_AT(means + i) += news[0] * (gradient + 1e-20f - WO_AT(means + i));
        wo_floats square = WO_AT(squares + i) +=
            news[1] * (gradient * gradient + 1e-10f - WO_AT(squares + i));
        WO_AT(weights + i) = shrink * WO_AT(weights + i) - rate * mean / wo_sqrt(square);
    }
    wo_btg_transpose(&optimiser->weights, &optimiser->transposed);
}

WO_INLINE float mean_square(const btg_embedding vector) {
    wo_floats squares = {0};
    for (int c = 0; c < BTG_WIDTH; c += WO_LANES) squares += WO_AT(vector + c) * WO_AT(vector + c);
    float sum = 0;
    for (int lane = 0; lane < WO_LANES; lane++) sum += squares[lane];
    return sum / BTG_WIDTH;
}

WO_KERNEL(wo_btg_update_embeddings,
          (btg_optimiser * optimiser, const btg_word_gradient *words, size_t count, float pace),
          (optimiser, words, count, pace)) {
    for (const btg_word_gradient *word = words; word < words + count; word++) {
        float square = mean_square(word->gradient);
        for (int a = 0; a < BTG_ATTRIBUTES; a++) {
            uint32_t row = word->word.rows[a];
            if (row == WO_ABSENT) continue;
            optimiser->embedding_squares[row] += square;
            float rate = pace * 0.1f / sqrtf(0.1f + optimiser->embedding_squares[row]);
            for (int c = 0; c < BTG_WIDTH; c += WO_LANES)
                WO_AT(optimiser->embeddings[row] + c) -= rate * WO_AT(word->gradient + c);
        }
    }
}
