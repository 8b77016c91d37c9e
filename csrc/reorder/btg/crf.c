#include "reorder/btg/crf.h"

#include <math.h>

#include "reorder/btg/adjacency.h"
#include "reorder/btg/derivation.h"
#include "reorder/btg/kind.h"
#include "reorder/btg/spans.h"

/* Trees that give one order compete for the beam, so a list of them needs room to spare. */
enum { EXTRA_BEAM_WIDTH = 20 };
/* Sharpening the grammar's distribution keeps more chunks whole, at no cost in tau. */
static const float INVERSE_TEMPERATURE = 1.25f;

static void store_slots(wo_buffer *payload, const btg_training_slot *slots, size_t count) {
    btg_quantised_slot *stored = malloc(count * sizeof *stored);
    payload->failed |= !stored;
    if (!stored) return;
    for (size_t i = 0; i < count; i++) {
        wo_floats steps = WO_AT(slots[i].weights) * (float)BTG_QUANTISATION_SCALE;
        steps = wo_min(wo_max(steps, wo_splat(-INT8_MAX)), wo_splat(INT8_MAX));
        WO_EACH_LANE(stored[i], (int8_t)((int)(steps[lane] + 128.5f) - 128));
    }
    wo_store_array(payload, stored, count, sizeof *stored);
    free(stored);
}

void wo_btg_store_crf(wo_buffer *payload, const btg_network *network) {
    wo_store_map(payload, &network->classes);
    wo_store_array(payload, network->weights, 1, sizeof(btg_weights));
    wo_store_array(payload, network->embeddings, network->vocabulary.count, sizeof(btg_embedding));
    wo_store_map(payload, &network->vocabulary);
    store_slots(payload, network->training_slots, (size_t)1 << network->slot_bits);
    wo_store_f64(payload, network->swap_penalty);
}

btg_network wo_btg_load_crf(wo_cursor *payload, uint32_t version, unsigned needs, wo_arena *arena) {
    btg_network network = {.simd = wo_best_simd(),
                           .needs = needs,
                           .first_version = version == 1,
                           .slot_bits = BTG_MIN_SLOT_BITS};
    size_t copies, rows, slots;
    network.classes = wo_load_map(payload, WO_ABSENT);
    network.weights = wo_btg_load_weights(payload, &copies, sizeof(btg_weights));
    network.embeddings = wo_btg_load_weights(payload, &rows, sizeof(btg_embedding));
    network.vocabulary = wo_load_map(payload, (uint32_t)rows);
    network.slots = wo_load_array(payload, &slots, sizeof(btg_quantised_slot));
    /* Version 1 left the penalty out when it was zero. */
    bool has_penalty = version >= 2 || payload->offset < payload->size;
    double swap_penalty = has_penalty ? wo_load_f64(payload) : 0;
    if (swap_penalty >= 0 && swap_penalty <= 1)
        network.swap_penalty = (float)swap_penalty;
    else
        payload->failed = true;
    while ((size_t)1 << network.slot_bits < slots) network.slot_bits++;
    payload->failed |= copies != 1 || slots != (size_t)1 << network.slot_bits || slots > UINT32_MAX;
    if (payload->failed || network.first_version) return network;
    btg_byte_matrix *matrices = wo_btg_byte_matrices(&network, false, arena);
    for (size_t m = 0; m < BTG_MATRICES && !arena->failed; m++)
        wo_btg_quantise_dense(&network, m, matrices, NULL);
    network.byte_matrices = matrices;
    return network;
}

static bool score_spans(const btg_network *network, const wo_sentence *sentence, wo_arena *arena,
                        btg_chart *scores) {
    btg_forward_pass pass;
    if (!wo_btg_begin_forward_pass(&pass, network, sentence, arena)) return false;
    wo_btg_embed(network->simd, network, pass.words, &pass.encoding);
    wo_btg_encode(network->simd, network, &pass.encoding);
    wo_btg_score_spans(network->simd, &pass);
    *scores = pass.scores;
    return true;
}

static btg_chart marginals_of(wo_simd simd, btg_chart *scores, bool rough, wo_arena *arena) {
    btg_chart marginals = wo_btg_chart(scores->length, arena);
    if (arena->failed) return marginals;
    float log_sum;
    wo_btg_inside(simd, scores, rough, &log_sum);
    wo_btg_outside(simd, scores, rough, &marginals);
    return marginals;
}

/* What the search maximises, and how its scores are reported. */
typedef struct objective {
    btg_chart chart; /* after wo_btg_viterbi */
    bool normal_form;
    double best, unit;
} objective;

/* Scores a split by the difference between the best tree that uses it and the span's best tree.
 * That is an exact heuristic, as in A* search: a state's score already tells what its best
 * completion will score, so a beam of k finds the k best trees. */
static void score_against_best(void *context, btg_span span, float (*scores)[BTG_TYPES]) {
    const objective *goal = context;
    size_t count = span.end - span.begin - 1u;
    bool allowed[BTG_TYPES];
    float best = -INFINITY;
    for (int type = 0; type < BTG_TYPES; type++) {
        allowed[type] = !goal->normal_form || span.parent != BTG_ON_RIGHT + type;
        for (size_t i = 0; allowed[type] && i < count; i++) {
            scores[i][type] =
                wo_btg_node_weight(&goal->chart, span.begin, span.begin + 1 + i, span.end, type);
            best = scores[i][type] > best ? scores[i][type] : best;
        }
    }
    for (int type = 0; type < BTG_TYPES; type++)
        for (size_t i = 0; i < count; i++)
            scores[i][type] = allowed[type] && scores[i][type] > BTG_RULED_OUT
                                  ? scores[i][type] - best
                                  : BTG_FORBIDDEN;
}

/* Sets `goal` to the natural log of a tree's probability. */
static bool likelihood(const btg_network *network, btg_chart scores, const bool *joined,
                       wo_arena *arena, objective *goal) {
    wo_simd simd = network->simd;
    btg_chart summed = wo_btg_copy_chart(&scores, arena);
    if (arena->failed) return false;
    float log_sum, best;
    wo_btg_inside(simd, &summed, false, &log_sum);
    wo_btg_keep_joined(&scores, joined);
    wo_btg_viterbi(simd, &scores, false, &best);
    *goal = (objective){scores, false, log(2) * (best - log_sum), log(2)};
    return true;
}

/* Returns the weight of BTG_PAIR when it is interpolated with the grammar's probability of a swap.
 * The weight grows with distance, since BTG_PAIR judges distant words better than the grammar
 * does. */
static float pair_interpolation_weight(size_t width) {
    return width < 10 ? 0.07f * (float)(width - 2) : 0.56f;
}

void wo_btg_swap_gains(wo_simd simd, const btg_chart *scores, float break_even,
                       btg_chart *marginals, double *swaps);

/* Turns the marginal of each swap into the number of right pairs that it is expected to gain, and
 * gives the expected number of swaps. */
WO_KERNEL(wo_btg_swap_gains,
          (const btg_chart *scores, float break_even, btg_chart *marginals, double *swaps),
          (scores, break_even, marginals, swaps)) {
    size_t length = scores->length;
    float *gain = marginals->roles[BTG_SWAP];
    double sum = 0;
    for (size_t width = 2; width <= length; width++) {
        size_t row = btg_cell(scores, 0, width), end = row + length + 1 - width;
        float share = pair_interpolation_weight(width);
        for (size_t cell = row; cell < end; cell += WO_LANES) {
            wo_floats swap = (1 - share) * WO_AT(gain + cell) +
                             share * wo_sigmoid2(WO_AT(scores->roles[BTG_PAIR] + cell));
            WO_AT(gain + cell) = 2 * swap - break_even;
        }
        for (size_t cell = row; cell < end; cell++) sum += (gain[cell] + break_even) / 2;
    }
    *swaps = sum;
}

/* Sets `goal` to the expected percentage of the pairs of words that an order has right. Maximising
 * this is minimum Bayes risk decoding. */
static bool expected_tau(const btg_network *network, btg_chart scores, const bool *joined,
                         wo_arena *arena, objective *goal) {
    wo_simd simd = network->simd;
    size_t length = scores.length;
    for (int role = 0; role < BTG_PAIR; role++)
        for (size_t cell = 0, count = btg_cell_count(&scores); cell < count; cell++)
            scores.roles[role][cell] *= INVERSE_TEMPERATURE;
    btg_chart gains = marginals_of(simd, &scores, !network->first_version, arena);
    if (arena->failed) return false;
    double swaps, pairs = (double)(length * (length - 1) / 2);
    wo_btg_swap_gains(simd, &scores, 1 + network->swap_penalty, &gains, &swaps);
    wo_btg_keep_only_swaps(&gains);
    float best;
    wo_btg_keep_joined(&gains, joined);
    wo_btg_viterbi(simd, &gains, true, &best);
    double unit = pairs ? 100 / pairs : 0;
    *goal = (objective){gains, true, 100 + unit * (best - swaps), unit};
    return true;
}

wo_status wo_btg_crf_preorder(const btg_network *network, const wo_sentence *sentence,
                              const wo_preorder_options *options, wo_arena *arena,
                              wo_preordering *result, wo_error *error) {
    btg_chart scores;
    objective goal;
    if (!score_spans(network, sentence, arena, &scores)) return wo_no_memory(error);
    bool has_goal = options->best_derivation
                        ? likelihood(network, scores, options->joined, arena, &goal)
                        : expected_tau(network, scores, options->joined, arena, &goal);
    if (!has_goal) return wo_no_memory(error);
    btg_search search = {score_against_best, &goal, sentence->length, options->nbest, false};
    if (options->best_derivation && options->nbest > 1) {
        search.merge = true;
        search.width = 2 * options->nbest + (options->beam ? options->beam : EXTRA_BEAM_WIDTH);
    }
    btg_beam beam;
    if (!wo_btg_run_beam(&beam, search, arena)) return wo_no_memory(error);
    size_t count = beam.count < options->nbest ? beam.count : options->nbest;
    return wo_btg_fill_preordering(beam.states, count, goal.best, goal.unit, options->written,
                                   options->trees, arena, result, error);
}

wo_status wo_btg_crf_edges(const btg_network *network, const wo_sentence *sentence, wo_arena *arena,
                           float *matrix, wo_error *error) {
    btg_chart scores;
    if (!score_spans(network, sentence, arena, &scores)) return wo_no_memory(error);
    btg_chart marginals = marginals_of(network->simd, &scores, false, arena);
    if (arena->failed || !wo_btg_adjacency(network->simd, &scores, &marginals, arena, matrix))
        return wo_no_memory(error);
    return WO_OK;
}
