/* Online training by AdaGrad; the model is the average of the weights over all steps.
 *
 * Each step moves the weights towards the true edges and away from two predictions: the maximum
 * spanning tree, searched with a margin against the truth, and all edges by their probability. The
 * second is what makes the scores log probabilities. */
#include "reorder/edges/train.h"

#include <math.h>

#include "core/base/random.h"
#include "core/order/structure.h"
#include "reorder/edges/balance.h"
#include "reorder/edges/features.h"
#include "reorder/edges/model.h"
#include "reorder/edges/spanning_tree.h"

/* These were chosen on a dev set. Gradients under MIN_GRADIENT are skipped, which saves most of the
 * time. */
static const float LEARNING_RATE = 0.06f, MARGIN = 1, HINGE_LOSS_WEIGHT = 0.4f,
                   MIN_GRADIENT = 0.05f;
enum { MIN_BITS = 14, MAX_BITS = 24, EDGES_PER_REPORT = 200000 };

typedef struct weight_state {
    float squares;        /* This is AdaGrad's sum of squared gradients. */
    float average_offset; /* This is the weight less its average over the whole run. */
} weight_state;

typedef struct trainer {
    const wo_corpus *corpus;
    unsigned uses, bits;
    float *weights;
    weight_state *states;
    uint32_t *examples;
    size_t example_count;
    wo_arena scratch;
} trainer;

/* Takes an AdaGrad step on the features of one edge. `elapsed` is the share of the run that is
 * over, during which the average did not include this change. */
static void update(trainer *t, const wo_edges_features *features, int32_t from, size_t to,
                   float step, float elapsed) {
    uint32_t hashes[WO_EDGES_MAX_FEATURES];
    size_t count = wo_edges_feature_hashes(features, (size_t)from, to, hashes);
    for (size_t i = 0; i < count; i++) {
        size_t at = hashes[i] >> (32 - t->bits);
        t->states[at].squares += step * step;
        float change = step * LEARNING_RATE / sqrtf(1 + t->states[at].squares);
        t->weights[at] += change;
        t->states[at].average_offset += elapsed * change;
    }
}

/* Returns how many edges it scored, or 0 when memory runs out. */
static size_t learn(trainer *t, size_t index, float elapsed) {
    wo_arena *arena = &t->scratch;
    wo_arena_reset(arena);
    wo_record record;
    if (!wo_corpus_get(t->corpus, index, arena, &record)) return 0;
    size_t length = record.sentence.length;
    const int32_t *order = wo_structure(&record.sentence, record.links, record.link_count, arena);
    const int32_t *gold_heads = wo_heads_of_order(order, length, arena);
    const wo_edges_features *features = wo_edges_prepare_features(&record.sentence, t->uses, arena);
    float *matrix = WO_TAKE(arena, float, (length + 1) * length);
    if (arena->failed) return 0;

    wo_edges_score(features, t->weights, t->bits, matrix);
    const float *probabilities = wo_edges_balance(matrix, length, arena);
    for (size_t word = 0; word < length; word++)
        matrix[(size_t)gold_heads[word] * length + word] -= MARGIN;
    const int32_t *predicted_heads = wo_edges_maximum_spanning_tree(matrix, length, arena);
    if (arena->failed) return 0;
    for (int32_t from = 0; (size_t)from <= length; from++)
        for (size_t word = 0; word < length; word++) {
            float gold = gold_heads[word] == from;
            float step = gold - probabilities[(size_t)from * length + word] +
                         HINGE_LOSS_WEIGHT * (gold - (predicted_heads[word] == from));
            if (fabsf(step) > MIN_GRADIENT) update(t, features, from, word + 1, step, elapsed);
        }
    return length * length;
}

/* Lists the sentences with links, and sizes the table for their words. */
static wo_status choose_examples(trainer *t, wo_arena *arena, wo_error *error) {
    size_t words = 0;
    t->examples = WO_TAKE(arena, uint32_t, wo_corpus_size(t->corpus));
    for (size_t index = 0; index < wo_corpus_size(t->corpus); index++) {
        wo_record record;
        wo_arena_reset(&t->scratch);
        if (!t->examples || !wo_corpus_get(t->corpus, index, &t->scratch, &record))
            return wo_no_memory(error);
        if (!record.link_count) continue;
        t->examples[t->example_count++] = (uint32_t)index;
        words += record.sentence.length;
    }
    if (!words) return wo_fail(error, WO_BAD_INPUT, "no sentence has a link; check the alignments");
    t->bits = MIN_BITS;
    while (t->bits < MAX_BITS && (size_t)1 << t->bits < 16 * words) t->bits++;
    return WO_OK;
}

static wo_status train(trainer *t, size_t passes, uint64_t random, const wo_progress *progress,
                       wo_arena *arena, wo_error *error) {
    WO_TRY(choose_examples(t, arena, error));
    size_t size = (size_t)1 << t->bits, steps = passes * t->example_count, work = EDGES_PER_REPORT;
    t->weights = WO_TAKE_ZEROED(arena, float, size);
    t->states = WO_TAKE_ZEROED(arena, weight_state, size);
    if (arena->failed) return wo_no_memory(error);
    for (size_t step = 0; step < steps; step++) {
        if (work >= EDGES_PER_REPORT) {
            WO_TRY(wo_report(progress, "training", step, steps, error));
            work = 0;
        }
        if (step % t->example_count == 0) wo_shuffle(t->examples, t->example_count, &random);
        size_t scored = learn(t, t->examples[step % t->example_count], (float)step / (float)steps);
        if (!scored) return wo_no_memory(error);
        work += scored;
    }
    for (size_t at = 0; at < size; at++) t->weights[at] -= t->states[at].average_offset;
    return WO_OK;
}

wo_status wo_edges_train(const wo_corpus *corpus, size_t passes, uint64_t seed,
                         const wo_progress *progress, wo_model **model, wo_error *error) {
    trainer t = {.corpus = corpus, .uses = wo_corpus_annotations(corpus)};
    wo_arena arena = {0};
    wo_status status = train(&t, passes, seed, progress, &arena, error);
    if (!status) status = wo_edges_model_new(t.weights, t.bits, t.uses, model, error);
    wo_arena_free(&t.scratch);
    wo_arena_free(&arena);
    return status;
}
