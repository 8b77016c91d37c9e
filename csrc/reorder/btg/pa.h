/* The `pa` method: the paper's linear model, trained by passive-aggressive updates and searched
 * top-down. */
#pragma once

#include "reorder/btg/templates.h"

void wo_btg_store_pa(wo_buffer *payload, const btg_linear *model);
/* Reads a model that points into the payload. It sets payload->failed if the content is invalid. */
btg_linear wo_btg_load_pa(wo_cursor *payload, unsigned needs);

wo_status wo_btg_pa_preorder(const btg_linear *model, const wo_sentence *sentence,
                             const wo_preorder_options *options, wo_arena *arena,
                             wo_preordering *result, wo_error *error);

/* Adds to a matrix of zeros the weight of the n-best orders in which each word follows each other.
 * The caller normalises the columns. */
wo_status wo_btg_pa_edges(const btg_linear *model, const wo_sentence *sentence, wo_arena *arena,
                          float *matrix, wo_error *error);
