/* Running a model on one sentence, with the checks that every kind shares. */
#pragma once

#include "core/model/kind.h"

struct wo_workspace {
    wo_arena arena;
};

/* These check the sentence, and then preorder it or score its edges. Each first resets `arena`,
 * where it leaves its result. */
wo_status wo_apply_preorder(const wo_model *model, const wo_sentence *sentence,
                            const wo_preorder_options *options, wo_arena *arena,
                            wo_preordering *result, wo_error *error);
wo_status wo_apply_edges(const wo_model *model, const wo_sentence *sentence, wo_arena *arena,
                         const float **matrix, wo_error *error);

/* Fills `result` with the one order that moves nothing, and an empty tree. */
wo_status wo_unchanged_order(size_t length, wo_arena *arena, wo_preordering *result,
                             wo_error *error);

/* These refuse a model whose kind cannot preorder, or cannot score edges. */
wo_status wo_check_preorders(const wo_model *model, wo_error *error);
wo_status wo_check_scores_edges(const wo_model *model, wo_error *error);
