/* The `crf` method: a distribution over all BTG trees, whose spans the network scores. */
#pragma once

#include "core/model/kind.h"
#include "reorder/btg/network.h"

/* Appends a network that is in training to a payload, with its feature weights quantised to
 * bytes. */
void wo_btg_store_crf(wo_buffer *payload, const btg_network *network);
/* Reads a network that points into the payload. It sets payload->failed if the content is
 * invalid. */
btg_network wo_btg_load_crf(wo_cursor *payload, uint32_t version, unsigned needs, wo_arena *arena);

/* Finds the orders of best expected Kendall's tau, or the likeliest trees if the options ask for
 * the best derivation. */
wo_status wo_btg_crf_preorder(const btg_network *network, const wo_sentence *sentence,
                              const wo_preorder_options *options, wo_arena *arena,
                              wo_preordering *result, wo_error *error);

/* Adds to a matrix of zeros the probability that each word follows each other. */
wo_status wo_btg_crf_edges(const btg_network *network, const wo_sentence *sentence, wo_arena *arena,
                           float *matrix, wo_error *error);
