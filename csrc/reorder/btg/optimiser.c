/* Adam with weight decay for the network, and AdaGrad for what a batch touches only here and there.
 */
#include "reorder/btg/optimiser.h"

#include <math.h>

#include "core/base/pages.h"
#include "core/base/random.h"
#include "reorder/btg/encoder.h"

static const float WEIGHT_RATE = 0.005f, EMBEDDING_RATE = 0.05f, SLOT_RATE = 0.045f;
static const float WEIGHT_DECAY = 0.1f;
static const float MEAN_NEWS = 0.1f, SQUARE_NEWS = 0.01f; /* 1 less Adam's betas */
static const float FIRST_SQUARES = 0.1f;                  /* damps AdaGrad's first steps */

enum { SITES_AHEAD = 8 };

/* Uniform, with this standard deviation. */
static void randomise(void *floats, size_t bytes, float deviation, uint64_t *random) {
    for (size_t i = 0; i < bytes / sizeof(float); i++)
        ((float *)floats)[i] =
            ((float)(wo_random(random) >> 40) * 0x1p-23f - 1) * sqrtf(3) * deviation;
}

#define PAST_BIASES(matrix) (matrix) + 1, sizeof(matrix) - sizeof *(matrix)

static void start_weights(btg_weights *weights, uint64_t *random) {
    float deviation = 1 / sqrtf(BTG_WIDTH);
    for (btg_layer *layer = weights->layers; layer < weights->layers + BTG_LAYERS; layer++) {
        randomise(PAST_BIASES(layer->gates), deviation, random);
        randomise(PAST_BIASES(layer->mix), 0.7f * deviation, random);
        /* In each direction, the channels start with memories from one word to about fifteen. */
        for (int c = 0; c < BTG_WIDTH; c++)
            layer->gates[0][c] = (float)(c % (BTG_WIDTH / 2)) * 14 / BTG_WIDTH - 3;
    }
    randomise(PAST_BIASES(weights->anchors), 0.5f * deviation, random);
    randomise(weights->roles, sizeof weights->roles, 0.1f, random);
}

btg_optimiser *wo_btg_optimiser(size_t embeddings, size_t slots, uint64_t *random,
                                wo_arena *arena) {
    btg_optimiser *optimiser = WO_TAKE_ZEROED(arena, btg_optimiser, 1);
    if (!optimiser) return NULL;
    optimiser->embeddings = WO_TAKE(arena, btg_embedding, embeddings);
    optimiser->embedding_squares = WO_TAKE_ZEROED(arena, float, embeddings);
    optimiser->slots = WO_TAKE(arena, btg_learning_slot, slots);
    if (arena->failed) return NULL;
    wo_prefer_huge_pages(optimiser->slots, slots * sizeof(btg_learning_slot));
    memset(optimiser->slots, 0, slots * sizeof(btg_learning_slot));
    randomise(optimiser->embeddings, embeddings * sizeof(btg_embedding), 0.05f, random);
    start_weights(&optimiser->weights, random);
    wo_btg_transpose(&optimiser->weights, &optimiser->transposed);
    return optimiser;
}

WO_INLINE void update_weights(btg_optimiser *optimiser, btg_gradient *gradients, size_t count,
                              float pace) {
    optimiser->mean_mass += MEAN_NEWS * (1 - optimiser->mean_mass);
    optimiser->square_mass += SQUARE_NEWS * (1 - optimiser->square_mass);
    float rate = pace * WEIGHT_RATE * sqrtf(optimiser->square_mass) / optimiser->mean_mass;
    float shrink = 1 - pace * WEIGHT_RATE * WEIGHT_DECAY;
    float *weights = (float *)&optimiser->weights, *means = (float *)&optimiser->mean,
          *squares = (float *)&optimiser->mean_square;
    for (size_t i = 0; i < sizeof(btg_weights) / sizeof(float); i += WO_LANES) {
        wo_floats gradient = {0};
        for (size_t g = 0; g < count; g++) {
            gradient += WO_AT((float *)&gradients[g].weights + i);
            WO_AT((float *)&gradients[g].weights + i) = (wo_floats){0};
        }
        /* The tiny terms keep an idle weight, and its averages, clear of subnormals. */
        wo_floats mean = WO_AT(means + i) += MEAN_NEWS * (gradient + 1e-15f - WO_AT(means + i));
        wo_floats square = WO_AT(squares + i) +=
            SQUARE_NEWS * (gradient * gradient + 1e-10f - WO_AT(squares + i));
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

WO_INLINE void update_embeddings(btg_optimiser *optimiser, const btg_word_gradient *word,
                                 float pace) {
    float square = mean_square(word->gradient);
    for (int a = 0; a < BTG_ATTRIBUTES; a++) {
        uint32_t row = word->word.rows[a];
        if (row == WO_ABSENT) continue;
        optimiser->embedding_squares[row] += square;
        float rate =
            pace * EMBEDDING_RATE / sqrtf(FIRST_SQUARES + optimiser->embedding_squares[row]);
        for (int c = 0; c < BTG_WIDTH; c += WO_LANES)
            WO_AT(optimiser->embeddings[row] + c) -= rate * WO_AT(word->gradient + c);
    }
}

WO_INLINE void update_slots(btg_learning_slot *slots, size_t bank, const btg_site *sites,
                            size_t count, float pace) {
    for (size_t s = 0; s < count; s++) {
        const btg_site *site = &sites[s],
                       *ahead = &sites[s + SITES_AHEAD < count ? s + SITES_AHEAD : s];
        for (size_t i = bank; i < ahead->count; i += BTG_BANKS)
            __builtin_prefetch(&slots[ahead->slots[i]], 1);
        wo_floats gradient = WO_AT(site->scores), step = pace * SLOT_RATE * gradient;
        for (size_t i = bank; i < site->count; i += BTG_BANKS) {
            btg_learning_slot *slot = &slots[site->slots[i]];
            wo_floats squares = WO_AT(slot->squares) += gradient * gradient;
            WO_AT(slot->weights) -= step / wo_sqrt(FIRST_SQUARES + squares);
        }
    }
}

WO_KERNEL(wo_btg_update,
          (btg_optimiser * optimiser, size_t part, btg_gradient *gradients, size_t count,
           float pace),
          (optimiser, part, gradients, count, pace)) {
    enum { WEIGHTS, EMBEDDINGS, FIRST_BANK };
    if (part == WEIGHTS) update_weights(optimiser, gradients, count, pace);
    for (const btg_gradient *g = gradients; g < gradients + count; g++) {
        for (size_t i = 0; part == EMBEDDINGS && i < g->words.count; i++)
            update_embeddings(optimiser, &g->words.items[i], pace);
        if (part >= FIRST_BANK)
            update_slots(optimiser->slots, part - FIRST_BANK, g->sites.items, g->sites.count, pace);
    }
}
