#include "core/model/apply.h"

#include <stdlib.h>

#include "core/formats/sentence.h"

wo_workspace *wo_workspace_new(void) { return calloc(1, sizeof(wo_workspace)); }

void wo_workspace_free(wo_workspace *workspace) {
    if (workspace) wo_arena_free(&workspace->arena);
    free(workspace);
}

wo_status wo_check_preorders(const wo_model *model, wo_error *error) {
    if (wo_kind_of(model)->preorder) return WO_OK;
    return wo_fail(error, WO_BAD_INPUT,
                   "a model of kind '%s' cannot preorder; give a btg or dep model",
                   wo_model_kind(model));
}

wo_status wo_check_scores_edges(const wo_model *model, wo_error *error) {
    if (wo_kind_of(model)->edges) return WO_OK;
    return wo_fail(error, WO_BAD_INPUT,
                   "a model of kind '%s' cannot score edges here; give a native edges model or a "
                   "btg model, or a file of matrices",
                   wo_model_kind(model));
}

wo_status wo_unchanged_order(size_t length, wo_arena *arena, wo_preordering *result,
                             wo_error *error) {
    int32_t *positions = WO_TAKE(arena, int32_t, length);
    wo_order *order = WO_TAKE(arena, wo_order, 1);
    const char **tree = WO_TAKE(arena, const char *, 1);
    if (arena->failed) return wo_no_memory(error);
    for (size_t i = 0; i < length; i++) positions[i] = (int32_t)i;
    *order = (wo_order){positions, 0};
    *tree = "";
    *result = (wo_preordering){order, 1, tree};
    return WO_OK;
}

wo_status wo_apply_preorder(const wo_model *model, const wo_sentence *sentence,
                            const wo_preorder_options *options, wo_arena *arena,
                            wo_preordering *result, wo_error *error) {
    wo_arena_reset(arena);
    WO_TRY(wo_check_preorders(model, error));
    if (options->nbest < 1 || options->nbest > WO_MAX_NBEST)
        return wo_fail(error, WO_BAD_INPUT, "nbest must be from 1 to %d", WO_MAX_NBEST);
    WO_TRY(wo_check_sentence(sentence, wo_model_needs(model), error));
    if (!sentence->length) return wo_unchanged_order(0, arena, result, error);
    *result = (wo_preordering){0};
    wo_sentence folded = wo_look_up_sentence(wo_model_profile(model), sentence, arena);
    if (arena->failed) return wo_no_memory(error);
    wo_preorder_options all = *options;
    all.written = sentence;
    return wo_kind_of(model)->preorder(wo_model_body(model), &folded, &all, arena, result, error);
}

wo_status wo_apply_edges(const wo_model *model, const wo_sentence *sentence, wo_arena *arena,
                         const float **matrix, wo_error *error) {
    wo_arena_reset(arena);
    WO_TRY(wo_check_scores_edges(model, error));
    WO_TRY(wo_check_sentence(sentence, wo_model_needs(model), error));
    float *scores = WO_TAKE_ZEROED(arena, float, (sentence->length + 1) * sentence->length);
    wo_sentence folded = wo_look_up_sentence(wo_model_profile(model), sentence, arena);
    if (arena->failed) return wo_no_memory(error);
    *matrix = scores;
    if (!sentence->length) return WO_OK;
    return wo_kind_of(model)->edges(wo_model_body(model), &folded, arena, scores, error);
}

wo_status wo_preorder(const wo_model *model, wo_workspace *workspace, const wo_sentence *sentence,
                      size_t nbest, const wo_order **orders, size_t *count, wo_error *error) {
    wo_preorder_options options = {.nbest = nbest};
    wo_preordering result;
    WO_TRY(wo_apply_preorder(model, sentence, &options, &workspace->arena, &result, error));
    *orders = result.orders;
    *count = result.count;
    return WO_OK;
}

wo_status wo_edge_matrix(const wo_model *model, wo_workspace *workspace,
                         const wo_sentence *sentence, const float **matrix, wo_error *error) {
    return wo_apply_edges(model, sentence, &workspace->arena, matrix, error);
}
