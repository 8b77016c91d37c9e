/* The network learns by Adam with decoupled weight decay (AdamW). The embeddings and the feature
 * weights have sparse gradients, and learn by AdaGrad. */
#include "reorder/btg/optimiser.h"

#include <math.h>

#include "core/base/pages.h"
#include "core/base/random.h"
#include "reorder/btg/encoder.h"

static const float NETWORK_LEARNING_RATE = 0.005f, EMBEDDING_LEARNING_RATE = 0.05f,
                   FEATURE_LEARNING_RATE = 0.045f;
static const float WEIGHT_DECAY = 0.1f;
static const double ADAM_BETA1 = 0.9, ADAM_BETA2 = 0.99;
/* Starting AdaGrad's sums of squares above zero damps its first steps. */
static const float ADAGRAD_INITIAL_ACCUMULATOR = 0.1f;

enum { PREFETCH_DISTANCE = 8 };

/* Fills the floats from a uniform distribution with mean zero and this standard deviation. */
static void randomise(void *floats, size_t bytes, float deviation, uint64_t *random) {
    for (size_t i = 0; i < bytes / sizeof(float); i++)
        ((float *)floats)[i] =
            ((float)(wo_random(random) >> 40) * 0x1p-23f - 1) * sqrtf(3) * deviation;
}

#define PAST_BIASES(matrix) (matrix) + 1, sizeof(matrix) - sizeof *(matrix)

static void initialise_weights(btg_weights *weights, uint64_t *random) {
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

static void transpose_roles(btg_optimiser *optimiser) {
    for (size_t h = 0; h < BTG_HIDDEN; h++)
        for (size_t role = 0; role < BTG_ROLES; role++)
            optimiser->transposed_roles[role][h] = optimiser->weights.roles[h][role];
}

btg_optimiser *wo_btg_optimiser(btg_network *network, uint64_t *random, wo_arena *arena) {
    size_t embeddings = network->vocabulary.count, slots = (size_t)1 << network->slot_bits;
    btg_optimiser *optimiser = WO_TAKE_ZEROED(arena, btg_optimiser, 1);
    if (!optimiser) return NULL;
    optimiser->network = network;
    network->weights = &optimiser->weights;
    optimiser->matrices = wo_btg_byte_matrices(network, false, arena);
    optimiser->transposed = wo_btg_byte_matrices(network, true, arena);
    optimiser->embeddings = WO_TAKE(arena, btg_embedding, embeddings);
    optimiser->embedding_squares = WO_TAKE_ZEROED(arena, float, embeddings);
    optimiser->slots = WO_TAKE(arena, btg_training_slot, slots);
    if (arena->failed) return NULL;
    wo_prefer_huge_pages(optimiser->slots, slots * sizeof(btg_training_slot));
    memset(optimiser->slots, 0, slots * sizeof(btg_training_slot));
    randomise(optimiser->embeddings, embeddings * sizeof(btg_embedding), 0.05f, random);
    initialise_weights(&optimiser->weights, random);
    for (size_t matrix = 0; matrix < BTG_MATRICES; matrix++)
        wo_btg_quantise_dense(network, matrix, optimiser->matrices, optimiser->transposed);
    transpose_roles(optimiser);
    network->byte_matrices = optimiser->matrices;
    network->embeddings = (const btg_embedding *)optimiser->embeddings;
    network->training_slots = optimiser->slots;
    return optimiser;
}

void wo_btg_begin_update(btg_optimiser *optimiser) {
    optimiser->bias_correction1 += (float)(1 - ADAM_BETA1) * (1 - optimiser->bias_correction1);
    optimiser->bias_correction2 += (float)(1 - ADAM_BETA2) * (1 - optimiser->bias_correction2);
}

/* Updates the weights from `begin` to `end`, which count floats. */
WO_INLINE void update_weights(btg_optimiser *optimiser, size_t begin, size_t end,
                              btg_gradient *gradients, size_t count, float rate_scale) {
    const float one_minus_beta1 = (float)(1 - ADAM_BETA1),
                one_minus_beta2 = (float)(1 - ADAM_BETA2);
    float rate = rate_scale * NETWORK_LEARNING_RATE * sqrtf(optimiser->bias_correction2) /
                 optimiser->bias_correction1;
    float shrink = 1 - rate_scale * NETWORK_LEARNING_RATE * WEIGHT_DECAY;
    float *weights = (float *)&optimiser->weights;
    float *first_moments = (float *)&optimiser->first_moment;
    float *second_moments = (float *)&optimiser->second_moment;
    for (size_t i = begin; i < end; i += WO_LANES) {
        wo_floats gradient = {0};
        for (size_t g = 0; g < count; g++) {
            gradient += WO_AT((float *)&gradients[g].weights + i);
            WO_AT((float *)&gradients[g].weights + i) = (wo_floats){0};
        }
        /* The tiny terms keep an idle weight, and its averages, clear of subnormals. */
        wo_floats m = WO_AT(first_moments + i), v = WO_AT(second_moments + i);
        m += one_minus_beta1 * (gradient + 1e-15f - m);
        v += one_minus_beta2 * (gradient * gradient + 1e-10f - v);
        WO_AT(first_moments + i) = m;
        WO_AT(second_moments + i) = v;
        WO_AT(weights + i) = shrink * WO_AT(weights + i) - rate * m / wo_sqrt(v);
    }
}

WO_INLINE float mean_square(const btg_embedding vector) {
    wo_floats squares = {0};
    for (int c = 0; c < BTG_WIDTH; c += WO_LANES) squares += WO_AT(vector + c) * WO_AT(vector + c);
    float sum = 0;
    for (int lane = 0; lane < WO_LANES; lane++) sum += squares[lane];
    return sum / BTG_WIDTH;
}

WO_INLINE void update_embeddings(btg_optimiser *optimiser, const btg_word_gradient *word,
                                 float rate_scale) {
    float square = mean_square(word->gradient);
    for (int a = 0; a < BTG_ATTRIBUTES; a++) {
        uint32_t row = word->word.rows[a];
        if (row == WO_ABSENT) continue;
        optimiser->embedding_squares[row] += square;
        float rate = rate_scale * EMBEDDING_LEARNING_RATE /
                     sqrtf(ADAGRAD_INITIAL_ACCUMULATOR + optimiser->embedding_squares[row]);
        for (int c = 0; c < BTG_WIDTH; c += WO_LANES)
            WO_AT(optimiser->embeddings[row] + c) -= rate * WO_AT(word->gradient + c);
    }
}

WO_INLINE void update_slots(btg_training_slot *slots, size_t bank, const btg_feature_group *groups,
                            size_t count, float rate_scale) {
    for (size_t s = 0; s < count; s++) {
        const btg_feature_group *group = &groups[s];
        const btg_feature_group *ahead =
            &groups[s + PREFETCH_DISTANCE < count ? s + PREFETCH_DISTANCE : s];
        for (size_t i = bank; i < ahead->count; i += BTG_BANKS)
            __builtin_prefetch(&slots[ahead->slots[i]], 1);
        wo_floats gradient = WO_AT(group->scores),
                  step = rate_scale * FEATURE_LEARNING_RATE * gradient;
        for (size_t i = bank; i < group->count; i += BTG_BANKS) {
            btg_training_slot *slot = &slots[group->slots[i]];
            wo_floats squares = WO_AT(slot->squares) + gradient * gradient;
            WO_AT(slot->squares) = squares;
            WO_AT(slot->weights) -= step / wo_sqrt(ADAGRAD_INITIAL_ACCUMULATOR + squares);
        }
    }
}

WO_KERNEL(wo_btg_update,
          (btg_optimiser * optimiser, size_t part, btg_gradient *gradients, size_t count,
           float rate_scale),
          (optimiser, part, gradients, count, rate_scale)) {
    /* The longest parts come first, so that the threads finish together. */
    enum {
        EMBEDDINGS,
        FIRST_BANK,
        FIRST_MATRIX = FIRST_BANK + BTG_BANKS,
        LAST_LAYER = FIRST_MATRIX + BTG_MATRICES
    };
    if (part == EMBEDDINGS) {
        for (const btg_gradient *g = gradients; g < gradients + count; g++)
            for (size_t i = 0; i < g->words.count; i++)
                update_embeddings(optimiser, &g->words.items[i], rate_scale);
    } else if (part < FIRST_MATRIX) {
        for (const btg_gradient *g = gradients; g < gradients + count; g++)
            update_slots(optimiser->slots, part - FIRST_BANK, g->groups.items, g->groups.count,
                         rate_scale);
    } else if (part < LAST_LAYER) {
        btg_dense d = wo_btg_dense(part - FIRST_MATRIX, optimiser->network->needs & WO_TREE);
        for (size_t row = 0; row <= d.inputs; row++) {
            size_t begin = d.offset + row * d.stride;
            update_weights(optimiser, begin, begin + d.outputs, gradients, count, rate_scale);
        }
        wo_btg_quantise_dense(optimiser->network, part - FIRST_MATRIX, optimiser->matrices,
                              optimiser->transposed);
    } else {
        update_weights(optimiser, offsetof(btg_weights, sizes) / sizeof(float),
                       sizeof(btg_weights) / sizeof(float), gradients, count, rate_scale);
        transpose_roles(optimiser);
    }
}
