/* The matrices of a batch, packed one after another, whichever engine made them. A sentence of n
 * words has (n + 1) n scores, or none if it is over the length limit. */
#pragma once

#include "core/base/buffer.h"
#include "core/formats/batch.h"

/* Counts the batch's scores, after checking each sentence against what the engine `needs`. Those
 * over the limit are refused, unless `passed` is there to count them. */
wo_status wo_edges_count_batch_scores(const wo_batch *batch, unsigned needs, size_t *passed,
                                      size_t *count, wo_error *error);
size_t wo_edges_matrix_size(size_t length);

wo_status wo_edges_score_batch(const wo_model *model, const wo_batch *batch, float *scores,
                               wo_error *error);
/* These refuse a score off the diagonal that is not finite, in one matrix or in a batch's. */
wo_status wo_edges_check_scores(const float *scores, size_t length, wo_error *error);
wo_status wo_edges_check_batch_scores(const wo_batch *batch, const float *scores, wo_error *error);

/* A sentence over the limit is written as an empty one, which keeps the numbering. */
void wo_edges_put_batch_matrices(wo_buffer *out, const wo_batch *batch, const float *scores);

/* Edges of the reordering structures, and how many of them a guess has. A zeroed one is empty. */
typedef struct wo_edges_attachment_totals {
    uint64_t edges, correct;
    uint64_t non_monotone, non_monotone_correct;
} wo_edges_attachment_totals;

/* Compares each matrix's best spanning tree with the structure of the sentence's links. */
wo_status wo_edges_count_attachments(const wo_batch *batch, const float *scores,
                                     wo_edges_attachment_totals *totals, wo_error *error);
