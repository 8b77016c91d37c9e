#pragma once

#include "reorder/dep/model.h"

/* Sets up `search` with enough memory for any node of `tree`. Returns false when memory runs
 * out. */
bool wo_dep_start_search(const wo_dep_tree *tree, const wo_preorder_options *options,
                         wo_arena *arena, wo_dep_search *search);

/* Finds a sentence's best orders. This is the `preorder` function of wo_dep_kind. */
wo_status wo_dep_preorder(const void *body, const wo_sentence *source,
                          const wo_preorder_options *options, wo_arena *arena,
                          wo_preordering *result, wo_error *error);
