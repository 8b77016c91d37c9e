#pragma once

#include "reorder/dep/model.h"

/* Takes what a search needs for any node of `tree`. False when memory runs out. */
bool wo_dep_start_search(const wo_dep_tree *tree, const wo_preorder_options *options,
                         wo_arena *arena, wo_dep_search *search);

/* As `preorder` in wo_kind. */
wo_status wo_dep_preorder(const void *body, const wo_sentence *source,
                          const wo_preorder_options *options, wo_arena *arena,
                          wo_preordering *result, wo_error *error);
