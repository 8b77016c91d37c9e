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

/* A portable build has no instruction for this, and the compiler's own version is a call. */
static inline int count_bits(uint64_t bits) {
    bits -= bits >> 1 & UINT64_C(0x5555555555555555);
    bits = (bits & UINT64_C(0x3333333333333333)) + (bits >> 2 & UINT64_C(0x3333333333333333));
    bits = (bits + (bits >> 4)) & UINT64_C(0x0f0f0f0f0f0f0f0f);
    return (int)(bits * UINT64_C(0x0101010101010101) >> 56);
}

/* Most sentences' states fit in a register. */
static float extend_short(const int32_t *places, const void *state, const wo_phrase *phrase,
                          void *next) {
    uint64_t visited;
    memcpy(&visited, state, sizeof visited);
    for (int32_t word = phrase->begin; word < phrase->end; word++)
        visited |= UINT64_C(1) << places[word];
    memcpy(next, &visited, sizeof visited);
    int inversions = 0;
    for (int32_t word = phrase->begin; word < phrase->end; word++)
        inversions += count_bits(~visited & ((UINT64_C(1) << places[word]) - 1));
    return (float)-inversions;
}

static float extend(const wo_context *context, const void *state, const wo_phrase *phrase,
                    void *next) {
    if (context->state_size == sizeof(uint64_t))
        return extend_short(context->places, state, phrase, next);
    uint64_t visited[WO_MAX_WORDS / 64 + 1];
    memcpy(visited, state, context->state_size);
    for (int32_t word = phrase->begin; word < phrase->end; word++)
        visited[context->places[word] / 64] |= UINT64_C(1) << context->places[word] % 64;
    memcpy(next, visited, context->state_size);

    int inversions = 0;
    for (int32_t word = phrase->begin; word < phrase->end; word++) {
        int32_t place = context->places[word];
        for (int32_t i = 0; i < place / 64; i++) inversions += count_bits(~visited[i]);
        inversions += count_bits(~visited[place / 64] & ((UINT64_C(1) << place % 64) - 1));
    }
    return (float)-inversions;
}

const wo_feature_type wo_preorder_feature = {.name = "Preorder",
                                             .check_model = wo_check_preorders,
                                             .begin = begin,
                                             .score_phrase = score_phrase,
                                             .extend = extend};
