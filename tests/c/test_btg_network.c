/* The network's gradients against finite differences, and spans against walks in their tree. */
#include "btg_support.h"
#include "reorder/btg/optimiser.h"
#include "reorder/btg/spans.h"

/* A random weighted sum of all the spans' scores. `shift` is added to one channel of one word. */
static double output(const btg_network *network, const btg_chart *factors, size_t input,
                     float shift, btg_forward_pass *pass, wo_arena *arena) {
    CHECK(wo_btg_begin_forward_pass(pass, network, &SAMPLE, arena));
    uint64_t random = 7;
    for (size_t i = 0; i < SAMPLE_LENGTH * BTG_WIDTH; i++)
        pass->encoding.layers[0][i / BTG_WIDTH].sources[BTG_SELF][i % BTG_WIDTH] =
            uniform(&random) + (i == input) * shift;
    wo_btg_encode(network->simd, network, &pass->encoding);
    wo_btg_score_spans(network->simd, pass);
    double sum = 0;
    for (const float *cell = pass->scores.roles[0]; cell < pass->scores.scale; cell++)
        sum += (double)*cell * factors->roles[0][cell - pass->scores.roles[0]];
    return sum;
}

static void check_gradients(unsigned needs) {
    const float step = 0x1p-10f;
    uint64_t random = 1;
    wo_arena kept = {0}, arena = {0};
    btg_network network = {.simd = wo_best_simd(), .needs = needs, .slot_bits = BTG_MIN_SLOT_BITS};
    btg_optimiser *start = wo_btg_optimiser(&network, &random, &kept);
    network.byte_matrices = NULL; /* Only the floats respond to a small step. */
    btg_chart factors = wo_btg_chart(SAMPLE_LENGTH, &kept);
    for (float *cell = factors.roles[0]; cell < factors.scale; cell++) *cell = uniform(&random);

    btg_forward_pass pass;
    btg_backprop backprop = btg_backprop_of(start, WO_TAKE_ZEROED(&kept, btg_weights, 1));
    btg_encoding d = wo_btg_encoding(&network, &SAMPLE, &kept);
    output(&network, &factors, 0, 0, &pass, &arena);
    wo_btg_score_spans_backwards(network.simd, &pass, backprop, &factors, d.anchors);
    wo_btg_encode_backwards(network.simd, &network, backprop, &pass.encoding, &d);

    /* A step now and then crosses a rectifier's corner, and the backward pass multiplies bytes, so
     * the errors are judged together. */
    double error = 0, size = 0;
    for (size_t trial = 0; trial < 1000; trial++) {
        bool of_input = trial % 10 == 0;
        size_t at = wo_random(&random) % (sizeof(btg_weights) / sizeof(float));
        size_t input = at % (SAMPLE_LENGTH * BTG_WIDTH);
        float *weight = (float *)&start->weights + at, original = *weight;
        double slope = 0;
        for (float sign = -1; sign < 2; sign += 2) {
            wo_arena_reset(&arena);
            *weight = original + !of_input * sign * step;
            slope +=
                sign * output(&network, &factors, input, of_input * sign * step, &pass, &arena);
        }
        *weight = original;
        float expected = of_input
                             ? d.layers[0][input / BTG_WIDTH].sources[BTG_SELF][input % BTG_WIDTH]
                             : ((float *)backprop.gradient)[at];
        error += fabs(slope / (2 * step) - expected);
        size += fabs(expected);
    }
    CHECK(size > 10 && error < 0.01 * size);
    wo_arena_free(&kept);
    wo_arena_free(&arena);
}

/* The loss's gradient must be the difference of two precise marginals, or long trainings diverge.
 * Rough marginals miss this tolerance by far. */
static void check_loss_gradient(size_t length, uint64_t *random) {
    wo_arena arena = {0};
    btg_network network = {.simd = wo_best_simd()};
    btg_forward_pass pass = {.network = &network, .scores = wo_btg_chart(length, &arena)};
    for (float *cell = pass.scores.roles[0]; cell < pass.scores.scale; cell++)
        *cell = 2 * uniform(random);
    size_t cells = btg_cell_count(&pass.scores);
    float *gains = WO_TAKE(&arena, float, cells), log_sum;
    for (size_t cell = 0; cell < cells; cell++) gains[cell] = uniform(random);
    btg_chart marginals[2], gradient = wo_btg_chart(length, &arena);
    for (int gold = 0; gold < 2; gold++) {
        btg_chart scores = wo_btg_copy_chart(&pass.scores, &arena);
        for (size_t cell = 0; gold && cell < cells; cell++)
            scores.roles[BTG_SWAP][cell] += 6 * gains[cell];
        marginals[gold] = wo_btg_chart(length, &arena);
        wo_btg_inside(network.simd, &scores, false, &log_sum);
        wo_btg_outside(network.simd, &scores, false, &marginals[gold]);
    }
    wo_btg_loss_gradient(network.simd, &pass, gains, &arena, &gradient);
    for (int role = 0; role < BTG_PAIR; role++)
        for (size_t cell = 0; cell < cells; cell++)
            CHECK(fabsf(gradient.roles[role][cell] - marginals[0].roles[role][cell] +
                        marginals[1].roles[role][cell]) < 1e-5f);
    wo_arena_free(&arena);
}

enum { WORDS = 19 };

static size_t head_of(const int32_t *heads, size_t word) {
    return heads[word] ? (size_t)heads[word] - 1 : WORDS;
}

/* The child of `ancestor` on the way to `word`, or -1 if it is no ancestor. */
static int towards(const int32_t *heads, size_t ancestor, size_t word) {
    for (size_t below = word;; below = word, word = head_of(heads, word)) {
        if (word == ancestor) return (int)below;
        if (word == WORDS) return -1;
    }
}

static void check_span(const int32_t *heads, size_t first, size_t last, btg_syntax span) {
    size_t ancestor = first, roots = 0;
    while (towards(heads, ancestor, last) < 0) ancestor = head_of(heads, ancestor);
    CHECK(span.ancestor == ancestor && span.towards_first == towards(heads, ancestor, first) &&
          span.towards_last == towards(heads, ancestor, last));
    bool before = false, after = false;
    for (size_t word = 0; word < WORDS; word++) {
        bool head_inside = head_of(heads, word) >= first && head_of(heads, word) <= last;
        roots += word >= first && word <= last && !head_inside;
        before |= word < first && head_inside;
        after |= word > last && head_inside;
    }
    CHECK(span.shape / 4 % 3 == (ancestor == first ? 1 : ancestor == last ? 2 : 0));
    CHECK(span.shape / 12u == (roots < 3 ? roots - 1 : 2) && span.shape % 4 == 2 * before + after);
}

static void check_syntax(uint64_t *random) {
    uint32_t attached[WORDS];
    int32_t heads[WORDS];
    for (uint32_t i = 0; i < WORDS; i++) attached[i] = i;
    wo_shuffle(attached, WORDS, random);
    for (size_t i = 0; i < WORDS; i++) {
        size_t head = wo_random(random) % (i + 1);
        heads[attached[i]] = head == i ? 0 : (int32_t)attached[head] + 1;
    }
    wo_arena arena = {0};
    const btg_syntax *span = wo_btg_syntax(heads, WORDS, &arena);
    for (size_t first = 0; first < WORDS; first++)
        for (size_t last = first; last < WORDS; last++) check_span(heads, first, last, *span++);
    wo_arena_free(&arena);
}

int main(void) {
    check_gradients(0);
    check_gradients(WO_TAGS | WO_TREE);
    uint64_t random = 1;
    check_loss_gradient(20, &random);
    for (int trial = 0; trial < 200; trial++) check_syntax(&random);
}
