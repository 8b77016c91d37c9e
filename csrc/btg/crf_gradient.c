/* The loss is minus the log probability of the trees that agree with the links. A tree agrees less
 * by a fixed factor for each pair of links that it leaves crossing, so those with the fewest
 * dominate, and the same inside-outside pass that sums over all trees sums over these. */
#include "btg/crf_gradient.h"

#include <math.h>
#include "base/random.h"
#include "btg/spans.h"

/* For each pair of words: how many fewer of their links cross if they swap, for each pair of their
 * links. So it runs from -1 to 1, and is 0 if either is unaligned. */
static float *swap_gains(const wo_record *record, const btg_chart *layout, wo_arena *arena) {
    float *gains = WO_TAKE_ZEROED(arena, float, btg_cell(layout, 0, layout->length + 1));
    float *fertility = WO_TAKE_ZEROED(arena, float, layout->length);
    if (arena->failed) return NULL;
    const wo_link *links = record->links;
    for (size_t i = 0; i < record->link_count; i++) fertility[links[i].source]++;
    for (size_t j = 1; j < record->link_count; j++)
        for (size_t i = 0; links[i].source < links[j].source; i++) {
            wo_link a = links[i], b = links[j];
            gains[btg_cell(layout, (size_t)a.source, (size_t)(b.source - a.source) + 1)] +=
                (float)((a.target > b.target) - (a.target < b.target)) /
                (fertility[a.source] * fertility[b.source]);
        }
    return gains;
}

#define EACH_CELL(chart, cell)                                                                     \
    for (size_t width_ = 1; width_ <= (chart)->length; width_++)                                   \
        for (size_t cell = btg_cell(chart, 0, width_);                                             \
             cell <= btg_cell(chart, (chart)->length - width_, width_); cell += WO_LANES)

static void find_marginals(wo_simd simd, btg_chart *scores, btg_chart *marginals) {
    float log_sum;
    wo_btg_inside(simd, scores, &log_sum);
    wo_btg_outside(simd, scores, marginals);
}

void wo_btg_loss_gradient(wo_simd simd, btg_pass *pass, const float *gains, wo_arena *arena,
                          btg_chart *d_scores);

WO_KERNEL(wo_btg_loss_gradient,
          (btg_pass * pass, const float *gains, wo_arena *arena, btg_chart *d_scores),
          (pass, gains, arena, d_scores)) {
    btg_chart *scores = &pass->scores, agreeing = wo_btg_copy_chart(scores, arena);
    btg_chart wanted = wo_btg_chart(scores->length, arena);
    if (arena->failed) return;
    EACH_CELL(scores, cell) {
        WO_AT(agreeing.roles[BTG_SWAP] + cell) += 6.0f * WO_AT(gains + cell);
        WO_AT(scores->roles[BTG_SWAP] + cell) -= 0.0f * WO_AT(gains + cell);
    }
    find_marginals(pass->network->simd, scores, d_scores);
    find_marginals(pass->network->simd, &agreeing, &wanted);
    float pw = 0.3f * powf(scores->length / 10.f, -1.0f);
    float cw = 1.0f;
    EACH_CELL(scores, cell) {
        for (int role = 0; role < BTG_PAIR; role++)
            WO_AT(d_scores->roles[role] + cell) = cw * (WO_AT(d_scores->roles[role] + cell) - WO_AT(wanted.roles[role] + cell));
        wo_floats gain = WO_AT(gains + cell), known = wo_max(gain, -gain);
        wo_floats swap = wo_sigmoid2(WO_AT(scores->roles[BTG_PAIR] + cell));
        WO_AT(d_scores->roles[BTG_PAIR] + cell) = pw * (known * swap - (known + gain) / 2);
        WO_AT(d_scores->roles[BTG_PAIR] + cell) += 0.0f * pw * (1 - known) * (swap - WO_AT(wanted.roles[BTG_SWAP] + cell));
    }
}

static void drop_attributes(btg_word *words, size_t length, uint64_t *random) {
    for (size_t i = 0; i < length; i++) {
        uint64_t dice = wo_random(random);
        for (int a = 0; a < BTG_ATTRIBUTES; a++, dice >>= 8)
            if ((dice & 0xff) < 256 * (a == BTG_FORM ? 0.2f : 0.1f)) words[i].rows[a] = WO_ABSENT;
    }
}

/* The same `random` drops the same channels. */
static void drop_channels(btg_activations *words, size_t length, uint64_t random) {
    float p = 0.2f;
    float factors[2] = {1 / (1 - p), 0}; unsigned bar = 256 * p;
    for (size_t i = 0; i < length; i++)
        for (int c = 0; c < BTG_WIDTH; c += 8) {
            uint64_t dice = wo_random(&random);
            for (int j = 0; j < 8; j++) words[i].sources[BTG_SELF][c + j] *= factors[(dice >> 8 * j & 0xff) < bar];
        }
}

bool wo_btg_crf_gradient(const btg_network *network, btg_learning learning, const wo_record *record,
                         uint64_t random, wo_arena *arena, btg_word_gradient *words) {
    wo_simd simd = network->simd;
    size_t length = record->sentence.length;
    btg_pass pass;
    if (!wo_btg_begin_pass(&pass, network, &record->sentence, arena)) return false;
    btg_encoding gradient = wo_btg_encoding(network, &record->sentence, arena);
    btg_chart d_scores = wo_btg_chart(length, arena);
    const float *gains = swap_gains(record, &d_scores, arena);
    if (arena->failed) return false;

    drop_attributes(pass.words, length, &random);
    wo_btg_embed(simd, network, pass.words, &pass.encoding);
    drop_channels(pass.encoding.layers[0], length, random);
    wo_btg_encode(simd, network, &pass.encoding);
    wo_btg_score_spans(simd, &pass);
    wo_btg_loss_gradient(simd, &pass, gains, arena, &d_scores);
    wo_btg_score_spans_backwards(simd, &pass, learning, &d_scores, gradient.anchors);
    wo_btg_encode_backwards(simd, network, learning, &pass.encoding, &gradient);
    drop_channels(gradient.layers[0], length, random);
    for (size_t i = 0; i < length; i++) {
        words[i].word = pass.words[i];
        memcpy(words[i].gradient, gradient.layers[0][i].sources[BTG_SELF], sizeof(btg_embedding));
    }
    return !arena->failed;
}
