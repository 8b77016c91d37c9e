#include "reorder/btg/pa.h"

#include "reorder/btg/derivation.h"
#include "reorder/btg/kind.h"

enum { EDGE_ORDERS = 200 };
/* This factor turns scores into log probabilities. It was fitted on a dev set. */
static const float BITS_PER_MARGIN = 2;

void wo_btg_store_pa(wo_buffer *payload, const btg_linear *model) {
    wo_store_u64(payload, model->beam);
    wo_store_u64(payload, model->basic);
    wo_store_map(payload, &model->classes);
    wo_store_array(payload, model->weights, btg_slot_count(model->bits), sizeof(btg_pair));
}

btg_linear wo_btg_load_pa(wo_cursor *payload, unsigned needs) {
    btg_linear model = {.tags = needs & WO_TAGS, .bits = BTG_MIN_BITS};
    size_t slots;
    model.beam = wo_load_u64(payload);
    model.basic = wo_load_u64(payload);
    model.classes = wo_load_map(payload, WO_ABSENT);
    model.weights = wo_btg_load_weights(payload, &slots, sizeof(btg_pair));
    while (btg_slot_count(model.bits) < slots) model.bits++;
    payload->failed |=
        slots != btg_slot_count(model.bits) || model.beam < 1 || model.beam > WO_MAX_NBEST;
    return model;
}

typedef struct split_scorer {
    btg_features *features;
    const bool *joined; /* as in wo_preorder_options */
} split_scorer;

/* Forbids the nodes that wo_btg_keep_joined rules out. A straight node is always allowed, so no
 * state in the beam is a dead end. */
static void score_allowed_splits(void *context, btg_span span, float (*scores)[BTG_TYPES]) {
    const split_scorer *scorer = context;
    const bool *joined = scorer->joined;
    wo_btg_score_splits(scorer->features, span, scores);
    for (size_t split = span.begin + 1u; joined && split < span.end; split++)
        if (joined[span.begin] || joined[split] || joined[span.end])
            scores[split - span.begin - 1][BTG_INVERTED] = BTG_FORBIDDEN;
}

/* Leaves in `beam` the best order of the paper's search, followed by those that a wider search
 * finds below it. The wider search merges the trees of one order, as the paper's final beam holds
 * few distinct orders. */
static bool find_orders(const btg_linear *model, const wo_sentence *sentence, const bool *joined,
                        size_t width, size_t wanted, wo_arena *arena, btg_beam *beam) {
    split_scorer scorer = {wo_btg_features(model, sentence, arena), joined};
    btg_search search = {score_allowed_splits, &scorer, sentence->length, width, false};
    if (!scorer.features || !wo_btg_run_beam(beam, search, arena)) return false;
    beam->count = 1;
    if (wanted == 1) return true;

    btg_state *states = WO_TAKE(arena, btg_state, wanted);
    const int32_t *best = wo_btg_order(beam->states, sentence->length, arena);
    btg_beam wider;
    search.width += 2 * wanted;
    search.merge = true;
    if (!wo_btg_run_beam(&wider, search, arena)) return false;
    states[0] = beam->states[0];
    for (size_t i = 0; i < wider.count && beam->count < wanted; i++) {
        const int32_t *order = wo_btg_order(&wider.states[i], sentence->length, arena);
        if (!order) return false;
        if (wider.states[i].score <= states[0].score &&
            memcmp(order, best, sentence->length * sizeof *order) != 0)
            states[beam->count++] = wider.states[i];
    }
    beam->states = states;
    return true;
}

wo_status wo_btg_pa_preorder(const btg_linear *model, const wo_sentence *sentence,
                             const wo_preorder_options *options, wo_arena *arena,
                             wo_preordering *result, wo_error *error) {
    btg_beam beam;
    size_t width = options->beam ? options->beam : model->beam;
    if (!find_orders(model, sentence, options->joined, width, options->nbest, arena, &beam))
        return wo_no_memory(error);
    return wo_btg_fill_preordering(beam.states, beam.count, 0, 1, options->written, options->trees,
                                   arena, result, error);
}

/* The model has no probabilities, so its best orders get them in proportion to their scores. */
wo_status wo_btg_pa_edges(const btg_linear *model, const wo_sentence *sentence, wo_arena *arena,
                          float *matrix, wo_error *error) {
    size_t length = sentence->length;
    btg_beam beam;
    if (!find_orders(model, sentence, NULL, model->beam, EDGE_ORDERS, arena, &beam))
        return wo_no_memory(error);
    for (size_t k = 0; k < beam.count; k++) {
        const int32_t *order = wo_btg_order(&beam.states[k], length, arena);
        if (!order) return wo_no_memory(error);
        float shortfall = beam.states[0].score - beam.states[k].score;
        float weight = wo_exp2(wo_splat(-BITS_PER_MARGIN * shortfall))[0];
        size_t row = 0; /* The first word follows the root. */
        for (size_t i = 0; i < length; i++) {
            matrix[row * length + (size_t)order[i]] += weight;
            row = (size_t)order[i] + 1;
        }
    }
    return WO_OK;
}
