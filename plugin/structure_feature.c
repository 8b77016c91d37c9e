/* ReorderingStructure: the sum of s(a[i-1], a[i]) over the source words as they are visited.
 * The state is the matrix row of the last word visited, so it starts at the root's. */
#include <stdlib.h>

#include "core/formats/sentence.h"
#include "core/model/apply.h"
#include "plugin/feature.h"
#include "reorder/edges/batch_scores.h"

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

wo_status wo_feature_begin_matrix(const float *matrix, size_t length, int skip_unaligned,
                                  wo_context **begun, wo_error *error) {
    WO_TRY(wo_check_length(length, error));
    WO_TRY(wo_edges_check_scores(matrix, length, error));
    wo_context *context = malloc(sizeof *context);
    if (!context) return wo_no_memory(error);
    *context = (wo_context){.type = &wo_structure_feature,
                            .length = length,
                            .state_size = sizeof(last_row),
                            .skip_unaligned = skip_unaligned};
    size_t cells = wo_edges_matrix_size(length);
    float *copy = WO_TAKE(&context->arena, float, cells);
    if (!copy) {
        wo_feature_end(context);
        return wo_no_memory(error);
    }
    if (cells) memcpy(copy, matrix, cells * sizeof *copy);
    context->matrix = copy;
    *begun = context;
    return WO_OK;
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
