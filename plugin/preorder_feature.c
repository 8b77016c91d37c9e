/* Preorder: minus the number of word pairs that are visited against the model's order.
 *
 * A pair is charged when its first word is visited, so nothing is left for a future cost. The state
 * has a bit for each place in the model's order that has been visited. It follows from the
 * coverage, so it never keeps two hypotheses from recombining. */
#include "core/base/permutation.h"
#include "core/model/apply.h"
#include "plugin/feature.h"

static wo_status begin(const wo_feature *feature, wo_context *context, const wo_sentence *sentence,
                       wo_error *error) {
    wo_preordering result;
    WO_TRY(wo_apply_preorder(feature->model, sentence, &(wo_preorder_options){.nbest = 1},
                             &context->arena, &result, error));
    context->state_size = (sentence->length / 64 + 1) * sizeof(uint64_t);
    context->places =
        wo_inverse_order(result.orders[0].positions, sentence->length, &context->arena);
    return context->places ? WO_OK : wo_no_memory(error);
}

static void score_phrase(const wo_context *context, const int32_t *visits, size_t count,
                         wo_phrase *phrase) {
    for (size_t later = 1; later < count; later++)
        for (size_t earlier = 0; earlier < later; earlier++)
            phrase->score -= context->places[visits[earlier]] > context->places[visits[later]];
}

static float extend(const wo_context *context, const void *state, const wo_phrase *phrase,
                    void *next) {
    uint64_t visited[WO_MAX_WORDS / 64 + 1];
    memcpy(visited, state, context->state_size);
    for (int32_t word = phrase->begin; word < phrase->end; word++)
        visited[context->places[word] / 64] |= UINT64_C(1) << context->places[word] % 64;
    memcpy(next, visited, context->state_size);

    int inversions = 0;
    for (int32_t word = phrase->begin; word < phrase->end; word++) {
        int32_t place = context->places[word];
        for (int32_t i = 0; i < place / 64; i++) inversions += __builtin_popcountll(~visited[i]);
        inversions +=
            __builtin_popcountll(~visited[place / 64] & ((UINT64_C(1) << place % 64) - 1));
    }
    return (float)-inversions;
}

const wo_feature_type wo_preorder_feature = {.name = "Preorder",
                                             .check_model = wo_check_preorders,
                                             .begin = begin,
                                             .score_phrase = score_phrase,
                                             .extend = extend};
