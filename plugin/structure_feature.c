/* ReorderingStructure: the sum of s(a[i-1], a[i]) over the source words as they are visited.
 * The state is the matrix row of the last word visited, so it starts at the root's. */
#include "core/model/apply.h"
#include "plugin/feature.h"

typedef uint64_t last_row;

static float edge(const wo_context *context, size_t row, int32_t to) {
    return context->matrix[row * context->length + (size_t)to];
}

static wo_status begin(const wo_feature *feature, wo_context *context, const wo_sentence *sentence,
                       wo_error *error) {
    context->state_size = sizeof(last_row);
    if (feature->model)
        return wo_apply_edges(feature->model, sentence, &context->arena, &context->matrix, error);
    return wo_matrix_table_find(&feature->matrices, sentence, &context->matrix, error);
}

static void score_phrase(const wo_context *context, const int32_t *visits, size_t count,
                         wo_phrase *phrase) {
    for (size_t i = 1; i < count; i++)
        phrase->score += edge(context, (size_t)visits[i - 1] + 1, visits[i]);
    /* The best edge that can lead into the phrase: from the root or from a word outside it. */
    phrase->estimate = edge(context, 0, phrase->first);
    for (int32_t from = 0; (size_t)from < context->length; from++) {
        float score = edge(context, (size_t)from + 1, phrase->first);
        if ((from < phrase->begin || from >= phrase->end) && score > phrase->estimate)
            phrase->estimate = score;
    }
}

static float extend(const wo_context *context, const void *state, const wo_phrase *phrase,
                    void *next) {
    last_row before, after = (last_row)phrase->last + 1;
    memcpy(&before, state, sizeof before);
    memcpy(next, &after, sizeof after);
    return edge(context, before, phrase->first);
}

const wo_feature_type wo_structure_feature = {.name = "ReorderingStructure",
                                              .takes_matrices = true,
                                              .check_model = wo_check_scores_edges,
                                              .begin = begin,
                                              .score_phrase = score_phrase,
                                              .extend = extend};
