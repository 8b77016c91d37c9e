/* Trains the two models of selection.h with AdaGrad.
 *
 * The selection model is trained by negative sampling. It learns to tell the target words that a
 * source word owns here from those that the same word owns in other sentences. So it learns just
 * what the context adds to the rules' relative frequencies, and needs no sum over the
 * vocabulary. */
#include <math.h>
#include <stdlib.h>

#include "core/base/pages.h"
#include "core/base/random.h"
#include "flex/model/selection.h"

enum {
    EPOCHS = 3,
    NEGATIVE_SAMPLES = 6,
    MAX_OWNED = 8,
    WEIGHTS_PER_TOKEN = 6,
    MAX_WEIGHTS = 1 << 26
};
static const float LEARNING_RATE = 0.1f, NEGLIGIBLE_GRADIENT = 0.01f;

/* One occurrence of a source word. */
typedef struct token {
    const wo_flex_example *example;
    uint32_t node;
    /* All the tokens of the same word lie in this range of the trainer's tokens. */
    uint32_t same_word_start, same_word_count;
} token;

typedef struct trainer {
    wo_flex_classifier classifier;
    /* AdaGrad keeps the sum of each weight's squared gradients. */
    float *squared_gradients;
    token *tokens;
    uint32_t *shuffled;
    size_t token_count;
    uint64_t random;
} trainer;

static void prefetch(const trainer *t, const wo_flex_source_features *features, uint32_t outcome) {
    for (size_t c = 0; c < features->count; c++) {
        size_t i = wo_flex_weight_index(&t->classifier, features->hashes[c], outcome);
        __builtin_prefetch(&t->classifier.weights[i]);
        __builtin_prefetch(&t->squared_gradients[i]);
    }
}

static void update(trainer *t, const wo_flex_source_features *features, uint32_t outcome,
                   float gradient) {
    for (size_t c = 0; c < features->count; c++) {
        size_t i = wo_flex_weight_index(&t->classifier, features->hashes[c], outcome);
        t->squared_gradients[i] += gradient * gradient;
        t->classifier.weights[i] += LEARNING_RATE * gradient / sqrtf(t->squared_gradients[i] + 1);
    }
}

/* The samples of one training step. Sample 0 is the token itself, and the negative samples are
 * other tokens of the same word. `words` lists the distinct target words that any of them owns, and
 * counts[w][s] is how many times sample s owns words[w]. */
typedef struct sample_set {
    uint32_t words[(NEGATIVE_SAMPLES + 1) * MAX_OWNED];
    uint8_t counts[(NEGATIVE_SAMPLES + 1) * MAX_OWNED][NEGATIVE_SAMPLES + 1];
    size_t count;
} sample_set;

static void add_word(sample_set *samples, size_t sample, uint32_t word) {
    size_t w = 0;
    while (w < samples->count && samples->words[w] != word) w++;
    if (w == samples->count) {
        samples->words[samples->count++] = word;
        memset(samples->counts[w], 0, sizeof samples->counts[w]);
    }
    samples->counts[w][sample]++;
}

static void add_sample(sample_set *samples, size_t sample, const token *owner) {
    const wo_flex_example *example = owner->example;
    const wo_flex_yield *yield = &example->yields[owner->node];
    size_t owned = !yield->linked;
    if (!yield->linked) add_word(samples, sample, WO_FLEX_NO_LINK);
    for (size_t t = yield->spans[WO_FLEX_FULL].begin; t < yield->spans[WO_FLEX_FULL].end; t++)
        if (example->targets[t].owner == owner->node && owned++ < MAX_OWNED)
            add_word(samples, sample, example->targets[t].id);
}

/* Takes one gradient step on a softmax over the samples, in which sample 0 is the right answer. */
static void learn_selection(trainer *t, const token *self) {
    if (self->same_word_count < 2) return;
    sample_set samples;
    samples.count = 0;
    add_sample(&samples, 0, self);
    for (size_t negative = 1; negative <= NEGATIVE_SAMPLES; negative++) {
        size_t drawn = wo_random(&t->random) % self->same_word_count;
        add_sample(&samples, negative, &t->tokens[self->same_word_start + drawn]);
    }
    if (samples.count == 1) return;
    wo_flex_source_features features;
    wo_flex_word_features(self->example->nodes, self->node, &features);
    for (size_t w = 0; w < samples.count; w++) prefetch(t, &features, samples.words[w]);
    float odds[NEGATIVE_SAMPLES + 1] = {0}, total = 0;
    for (size_t w = 0; w < samples.count; w++) {
        float score = wo_flex_outcome_score(&t->classifier, &features, samples.words[w]);
        for (size_t s = 0; s <= NEGATIVE_SAMPLES; s++)
            odds[s] += score * (samples.counts[w][s] - samples.counts[w][0]);
    }
    /* So far `odds` holds log odds against sample 0. They are capped so that expf stays finite. */
    for (size_t s = 0; s <= NEGATIVE_SAMPLES; s++) {
        odds[s] = expf(fminf(odds[s], 30));
        total += odds[s];
    }
    for (size_t w = 0; w < samples.count; w++) {
        float gradient = samples.counts[w][0];
        for (size_t s = 0; s <= NEGATIVE_SAMPLES; s++)
            gradient -= samples.counts[w][s] * odds[s] / total;
        if (fabsf(gradient) > NEGLIGIBLE_GRADIENT) update(t, &features, samples.words[w], gradient);
    }
}

static void learn_pair(trainer *t, const wo_flex_example *example, size_t a, size_t b) {
    bool swapped = example->nodes[a].position > example->nodes[b].position;
    wo_flex_source_features features;
    wo_flex_pair_features(example->nodes, swapped ? b : a, swapped ? a : b, &features);
    bool kept = (example->yields[a].head_word < example->yields[b].head_word) != swapped;
    float expected = 1 / (1 + expf(-wo_flex_outcome_score(&t->classifier, &features, 0)));
    update(t, &features, 0, kept - expected);
}

/* Trains the order model on the pairs that a node makes with its head and with its later siblings.
 * A pair is skipped unless both of its words have a translation. */
static void learn_order(trainer *t, const wo_flex_example *example, size_t node) {
    if (!node || example->yields[node].head_word < 0) return;
    const wo_flex_node *nodes = example->nodes;
    size_t head = nodes[node].parent;
    if (example->targets[example->yields[head].head_word].owner == head)
        learn_pair(t, example, node, head);
    for (size_t later = nodes[node].end; later < nodes[head].end; later = nodes[later].end)
        if (example->yields[later].head_word >= 0) learn_pair(t, example, node, later);
}

/* Fills t->tokens, grouped by word with a counting sort. Returns false when memory runs out. */
static bool list_tokens(trainer *t, const wo_flex_example *examples, size_t count, size_t words) {
    uint32_t *starts = calloc(words + 1, sizeof *starts), *filled = calloc(words, sizeof *filled);
    bool ready = starts && filled;
    for (const wo_flex_example *e = examples; ready && e < examples + count; e++)
        for (size_t i = 0; i < e->node_count; i++) starts[e->source_ids[i] + 1]++;
    for (size_t id = 0; ready && id < words; id++) starts[id + 1] += starts[id];
    for (const wo_flex_example *e = examples; ready && e < examples + count; e++)
        for (uint32_t node = 0; node < e->node_count; node++) {
            uint32_t id = e->source_ids[e->nodes[node].position];
            uint32_t at = starts[id] + filled[id]++;
            t->tokens[at] = (token){e, node, starts[id], starts[id + 1] - starts[id]};
            t->shuffled[at] = at;
        }
    free(starts);
    free(filled);
    return ready;
}

static wo_status run_epochs(trainer *t, const wo_progress *progress, wo_error *error) {
    wo_prefer_huge_pages(t->classifier.weights, t->classifier.size * sizeof(float));
    wo_prefer_huge_pages(t->squared_gradients, t->classifier.size * sizeof(float));
    for (size_t epoch = 0; epoch < EPOCHS; epoch++) {
        wo_shuffle(t->shuffled, t->token_count, &t->random);
        for (size_t i = 0; i < t->token_count; i++) {
            if (i % 8192 == 0)
                WO_TRY(wo_report(progress, "learning contexts", epoch * t->token_count + i,
                                 EPOCHS * t->token_count, error));
            const token *next = &t->tokens[t->shuffled[i]];
            learn_selection(t, next);
            learn_order(t, next->example, next->node);
        }
    }
    return WO_OK;
}

static void store_rounded(const wo_flex_classifier *classifier, wo_buffer *payload) {
    int8_t *steps = malloc(classifier->size);
    for (size_t i = 0; steps && i < classifier->size; i++) {
        float rounded = rintf(classifier->weights[i] / WO_FLEX_WEIGHT_STEP);
        steps[i] = (int8_t)fmaxf(INT8_MIN, fminf(rounded, INT8_MAX));
    }
    if (steps) wo_store_array(payload, steps, classifier->size, 1);
    payload->failed |= !steps;
    free(steps);
}

wo_status wo_flex_train_classifier(const wo_flex_example *examples, size_t count,
                                   const wo_progress *progress, wo_buffer *payload,
                                   wo_error *error) {
    trainer t = {.classifier.size = 1024, .random = 1};
    size_t words = 0;
    for (const wo_flex_example *e = examples; e < examples + count; e++) {
        t.token_count += e->node_count;
        for (size_t i = 0; i < e->node_count; i++)
            if (e->source_ids[i] >= words) words = e->source_ids[i] + 1;
    }
    while (t.classifier.size < WEIGHTS_PER_TOKEN * t.token_count && t.classifier.size < MAX_WEIGHTS)
        t.classifier.size *= 2;
    t.classifier.weights = calloc(t.classifier.size, sizeof(float));
    t.squared_gradients = calloc(t.classifier.size, sizeof(float));
    t.tokens = calloc(t.token_count, sizeof *t.tokens);
    t.shuffled = calloc(t.token_count, sizeof *t.shuffled);
    bool ready = t.classifier.weights && t.squared_gradients && t.tokens && t.shuffled &&
                 list_tokens(&t, examples, count, words);
    wo_status status = ready ? run_epochs(&t, progress, error) : wo_no_memory(error);
    if (!status) store_rounded(&t.classifier, payload);
    free(t.classifier.weights);
    free(t.squared_gradients);
    free(t.tokens);
    free(t.shuffled);
    return status;
}
