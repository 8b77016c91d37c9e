/* The loss is minus the log probability of the trees that agree with the links. A tree agrees less
 * by a fixed factor for each pair of links that it leaves crossing, so those with the fewest
 * dominate, and the same inside-outside pass that sums over all trees sums over these.
 * A second, logistic loss teaches BTG_PAIR whether each pair of aligned words swaps. */
#include "reorder/btg/crf_gradient.h"

#include "core/base/random.h"

static const float BITS_PER_CROSSING = 6;
/* This weight is divided by the sentence's length, since pairs outnumber nodes. */
static const float PAIR_LOSS_WEIGHT = 3;
/* A feature group whose gradient has a smaller norm is skipped, as its update is not worth the
 * cache misses. */
static const float MIN_GRADIENT_NORM = 0.03f;
/* These dropout rates are in 256ths. */
enum { FORM_DROPOUT = 50, ATTRIBUTE_DROPOUT = 13, CHANNEL_DROPOUT = 32 };

/* Returns, for each pair of words, the share of the pairs of their links that a swap uncrosses,
 * less the share that it crosses. So it runs from -1 to 1, and is 0 if either word is unaligned. */
static float *swap_gains(const wo_record *record, const btg_chart *layout, wo_arena *arena) {
    float *gains = WO_TAKE_ZEROED(arena, float, btg_cell_count(layout));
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

/* The gradient is a difference of marginals, so these must be precise. Rough ones leave a small
 * steady bias in it, which Adam follows until a long training diverges. */
static void find_marginals(wo_simd simd, btg_chart *scores, btg_chart *marginals) {
    float log_sum;
    wo_btg_inside(simd, scores, false, &log_sum);
    wo_btg_outside(simd, scores, false, marginals);
}

WO_KERNEL(wo_btg_loss_gradient,
          (btg_forward_pass * pass, const float *gains, wo_arena *arena, btg_chart *d_scores),
          (pass, gains, arena, d_scores)) {
    btg_chart *scores = &pass->scores, gold_scores = wo_btg_copy_chart(scores, arena);
    btg_chart gold_marginals = wo_btg_chart(scores->length, arena);
    if (arena->failed) return;
    for (size_t cell = 0; cell < btg_cell_count(scores); cell += WO_LANES)
        WO_AT(gold_scores.roles[BTG_SWAP] + cell) += BITS_PER_CROSSING * WO_AT(gains + cell);
    find_marginals(pass->network->simd, scores, d_scores);
    find_marginals(pass->network->simd, &gold_scores, &gold_marginals);
    float pair_weight = PAIR_LOSS_WEIGHT / (float)scores->length;
    for (size_t cell = 0; cell < btg_cell_count(scores); cell += WO_LANES) {
        for (int role = 0; role < BTG_PAIR; role++)
            WO_AT(d_scores->roles[role] + cell) -= WO_AT(gold_marginals.roles[role] + cell);
        wo_floats gain = WO_AT(gains + cell), known = wo_max(gain, -gain);
        wo_floats swap = wo_sigmoid2(WO_AT(scores->roles[BTG_PAIR] + cell));
        WO_AT(d_scores->roles[BTG_PAIR] + cell) = pair_weight * (known * swap - (known + gain) / 2);
    }
}

static void drop_attributes(btg_word *words, size_t length, uint64_t *random) {
    for (size_t i = 0; i < length; i++) {
        uint64_t random_bytes = wo_random(random);
        for (int a = 0; a < BTG_ATTRIBUTES; a++, random_bytes >>= 8)
            if ((random_bytes & 0xff) < (a == BTG_FORM ? FORM_DROPOUT : ATTRIBUTE_DROPOUT))
                words[i].rows[a] = WO_ABSENT;
    }
}

/* Applies dropout to the embedded words. The same `random` drops the same channels, so the backward
 * pass can repeat the mask. */
static void drop_channels(btg_activations *words, size_t length, uint64_t random) {
    static const float factors[2] = {256.0f / (256 - CHANNEL_DROPOUT), 0};
    for (size_t i = 0; i < length; i++)
        for (int c = 0; c < BTG_WIDTH; c += 8) {
            uint64_t random_bytes = wo_random(&random);
            for (int j = 0; j < 8; j++, random_bytes >>= 8)
                words[i].sources[BTG_SELF][c + j] *=
                    factors[(random_bytes & 0xff) < CHANNEL_DROPOUT];
        }
}

static bool keep_sparse_parts(const btg_forward_pass *pass, const btg_activations *d_words,
                              btg_gradient *gradient) {
    size_t length = pass->encoding.length, groups = btg_feature_group_count(pass->network, length);
    if (!WO_RESERVE(gradient->words, length) || !WO_RESERVE(gradient->groups, groups)) return false;
    for (size_t i = 0; i < length; i++) {
        btg_word_gradient *kept = &gradient->words.items[gradient->words.count++];
        kept->word = pass->words[i];
        memcpy(kept->gradient, d_words[i].sources[BTG_SELF], sizeof kept->gradient);
    }
    for (const btg_feature_group *group = pass->groups; group < pass->groups + groups; group++) {
        float squared_norm = 0;
        for (int role = 0; role < BTG_ROLES; role++)
            squared_norm += group->scores[role] * group->scores[role];
        gradient->groups.items[gradient->groups.count] = *group;
        gradient->groups.count += squared_norm > MIN_GRADIENT_NORM * MIN_GRADIENT_NORM;
    }
    return true;
}

bool wo_btg_add_gradient(const btg_network *network, btg_backprop backprop, const wo_record *record,
                         uint64_t random, wo_arena *arena, btg_gradient *gradient) {
    wo_simd simd = network->simd;
    size_t length = record->sentence.length;
    btg_forward_pass pass;
    if (!wo_btg_begin_forward_pass(&pass, network, &record->sentence, arena)) return false;
    btg_encoding d_encoding = wo_btg_encoding(network, &record->sentence, arena);
    btg_chart d_scores = wo_btg_chart(length, arena);
    const float *gains = swap_gains(record, &d_scores, arena);
    if (arena->failed) return false;

    drop_attributes(pass.words, length, &random);
    wo_btg_embed(simd, network, pass.words, &pass.encoding);
    drop_channels(pass.encoding.layers[0], length, random);
    wo_btg_encode(simd, network, &pass.encoding);
    wo_btg_score_spans(simd, &pass);

    wo_btg_loss_gradient(simd, &pass, gains, arena, &d_scores);
    wo_btg_score_spans_backwards(simd, &pass, backprop, &d_scores, d_encoding.anchors);
    wo_btg_encode_backwards(simd, network, backprop, &pass.encoding, &d_encoding);
    drop_channels(d_encoding.layers[0], length, random);
    return !arena->failed && keep_sparse_parts(&pass, d_encoding.layers[0], gradient);
}
