/* Both models of selection.h, by AdaGrad.
 *
 * The selection model learns to tell the words that a source word owns from those that it owns in
 * other sentences. So it learns just what the context adds to the rules' relative frequencies, and
 * needs no sum over the vocabulary. */
#include <math.h>
#include <stdlib.h>

#include "core/base/pages.h"
#include "core/base/random.h"
#include "flex/model/selection.h"

enum { PASSES = 5, RIVALS = 6, MAX_OWNED = 8, WEIGHTS_PER_TOKEN = 8, MAX_WEIGHTS = 1 << 26 };
static const float RATE = 0.1f, NEGLIGIBLE_GRADIENT = 0.01f;

/* One occurrence of a source word. */
typedef struct token {
    const wo_flex_example *example;
    uint32_t node;
    uint32_t first_alike, alike_count; /* the tokens of the same word */
} token;

typedef struct trainer {
    wo_flex_selector selector;
    float *squares; /* of the gradients so far */
    token *tokens;
    uint32_t *schedule;
    size_t token_count;
    uint64_t random;
} trainer;

static void prefetch(const trainer *t, const wo_flex_source_features *cues, uint32_t outcome) {
    for (size_t c = 0; c < cues->count; c++) {
        size_t i = wo_flex_weight_index(&t->selector, cues->hashes[c], outcome);
        __builtin_prefetch(&t->selector.weights[i]);
        __builtin_prefetch(&t->squares[i]);
    }
}

static void update(trainer *t, const wo_flex_source_features *cues, uint32_t outcome,
                   float gradient) {
    for (size_t c = 0; c < cues->count; c++) {
        size_t i = wo_flex_weight_index(&t->selector, cues->hashes[c], outcome);
        t->squares[i] += gradient * gradient;
        t->selector.weights[i] += RATE * gradient / sqrtf(t->squares[i] + 1);
    }
}

/* The distinct target words of a token and its rivals, and which of them own each. */
typedef struct contest {
    uint32_t words[(RIVALS + 1) * MAX_OWNED];
    uint8_t times[(RIVALS + 1) * MAX_OWNED][RIVALS + 1];
    size_t count;
} contest;

static void add_word(contest *c, size_t entrant, uint32_t word) {
    size_t w = 0;
    while (w < c->count && c->words[w] != word) w++;
    if (w == c->count) {
        c->words[c->count++] = word;
        memset(c->times[w], 0, sizeof c->times[w]);
    }
    c->times[w][entrant]++;
}

static void add_entrant(contest *c, size_t entrant, const token *owner) {
    const wo_flex_example *example = owner->example;
    const wo_flex_yield *yield = &example->yields[owner->node];
    size_t owned = !yield->linked;
    if (!yield->linked) add_word(c, entrant, WO_FLEX_NO_LINK);
    for (size_t t = yield->spans[WO_FLEX_FULL].begin; t < yield->spans[WO_FLEX_FULL].end; t++)
        if (example->targets[t].owner == owner->node && owned++ < MAX_OWNED)
            add_word(c, entrant, example->targets[t].id);
}

/* One step on the softmax over the token's own words, entrant 0, and its rivals'. */
static void learn_selection(trainer *t, const token *self) {
    if (self->alike_count < 2) return;
    contest c;
    c.count = 0;
    add_entrant(&c, 0, self);
    for (size_t rival = 1; rival <= RIVALS; rival++)
        add_entrant(&c, rival,
                    &t->tokens[self->first_alike + wo_random(&t->random) % self->alike_count]);
    if (c.count == 1) return;
    wo_flex_source_features cues;
    wo_flex_word_features(self->example->nodes, self->node, &cues);
    for (size_t w = 0; w < c.count; w++) prefetch(t, &cues, c.words[w]);
    float odds[RIVALS + 1] = {0}, total = 0;
    for (size_t w = 0; w < c.count; w++) {
        float score = wo_flex_outcome_score(&t->selector, &cues, c.words[w]);
        for (size_t e = 0; e <= RIVALS; e++) odds[e] += score * (c.times[w][e] - c.times[w][0]);
    }
    for (size_t e = 0; e <= RIVALS; e++) total += odds[e] = expf(fminf(odds[e], 30));
    for (size_t w = 0; w < c.count; w++) {
        float gradient = c.times[w][0];
        for (size_t e = 0; e <= RIVALS; e++) gradient -= c.times[w][e] * odds[e] / total;
        if (fabsf(gradient) > NEGLIGIBLE_GRADIENT) update(t, &cues, c.words[w], gradient);
    }
}

static void learn_pair(trainer *t, const wo_flex_example *example, size_t a, size_t b) {
    bool swapped = example->nodes[a].position > example->nodes[b].position;
    wo_flex_source_features cues;
    wo_flex_pair_features(example->nodes, swapped ? b : a, swapped ? a : b, &cues);
    bool kept = (example->yields[a].head_word < example->yields[b].head_word) != swapped;
    float expected = 1 / (1 + expf(-wo_flex_outcome_score(&t->selector, &cues, 0)));
    update(t, &cues, 0, kept - expected);
}

/* A node against its head and its later siblings, as far as they have translations. */
static void learn_order(trainer *t, const wo_flex_example *example, size_t node) {
    if (!node || example->yields[node].head_word < 0) return;
    const wo_flex_node *nodes = example->nodes;
    size_t head = nodes[node].parent;
    if (example->targets[example->yields[head].head_word].owner == head)
        learn_pair(t, example, node, head);
    for (size_t later = nodes[node].end; later < nodes[head].end; later = nodes[later].end)
        if (example->yields[later].head_word >= 0) learn_pair(t, example, node, later);
}

/* Groups the tokens by word. False when memory runs out. */
static bool list_tokens(trainer *t, const wo_flex_example *examples, size_t count, size_t words) {
    uint32_t *starts = calloc(words + 1, sizeof *starts), *filled = calloc(words, sizeof *filled);
    bool ready = starts && filled;
    for (const wo_flex_example *e = examples; ready && e < examples + count; e++)
        for (size_t i = 0; i < e->node_count; i++) starts[e->source_ids[i] + 1]++;
    for (size_t id = 0; ready && id < words; id++) starts[id + 1] += starts[id];
    for (const wo_flex_example *e = examples; ready && e < examples + count; e++)
        for (uint32_t node = 0; node < e->node_count; node++) {
            uint32_t id = e->source_ids[e->nodes[node].position], at = starts[id] + filled[id]++;
            t->tokens[at] = (token){e, node, starts[id], starts[id + 1] - starts[id]};
            t->schedule[at] = at;
        }
    free(starts);
    free(filled);
    return ready;
}

static wo_status run_passes(trainer *t, const wo_progress *progress, wo_error *error) {
    wo_prefer_huge_pages(t->selector.weights, t->selector.size * sizeof(float));
    wo_prefer_huge_pages(t->squares, t->selector.size * sizeof(float));
    for (size_t pass = 0; pass < PASSES; pass++) {
        wo_shuffle(t->schedule, t->token_count, &t->random);
        for (size_t i = 0; i < t->token_count; i++) {
            if (i % 8192 == 0)
                WO_TRY(wo_report(progress, "learning contexts", pass * t->token_count + i,
                                 PASSES * t->token_count, error));
            const token *next = &t->tokens[t->schedule[i]];
            learn_selection(t, next);
            learn_order(t, next->example, next->node);
        }
    }
    return WO_OK;
}

wo_status wo_flex_train_selector(const wo_flex_example *examples, size_t count,
                                 const wo_progress *progress, wo_buffer *payload, wo_error *error) {
    trainer t = {.selector.size = 1024, .random = 1};
    size_t words = 0;
    for (const wo_flex_example *e = examples; e < examples + count; e++) {
        t.token_count += e->node_count;
        for (size_t i = 0; i < e->node_count; i++)
            if (e->source_ids[i] >= words) words = e->source_ids[i] + 1;
    }
    while (t.selector.size < WEIGHTS_PER_TOKEN * t.token_count && t.selector.size < MAX_WEIGHTS)
        t.selector.size *= 2;
    t.selector.weights = calloc(t.selector.size, sizeof(float));
    t.squares = calloc(t.selector.size, sizeof(float));
    t.tokens = calloc(t.token_count, sizeof *t.tokens);
    t.schedule = calloc(t.token_count, sizeof *t.schedule);
    bool ready = t.selector.weights && t.squares && t.tokens && t.schedule &&
                 list_tokens(&t, examples, count, words);
    wo_status status = ready ? run_passes(&t, progress, error) : wo_no_memory(error);
    if (!status) wo_store_array(payload, t.selector.weights, t.selector.size, sizeof(float));
    free(t.selector.weights);
    free(t.squares);
    free(t.tokens);
    free(t.schedule);
    return status;
}
