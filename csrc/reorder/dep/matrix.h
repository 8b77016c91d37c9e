/* The samples' features, as the sparse matrix of zeros and ones that the learner takes. */
#pragma once

#include "reorder/dep/features.h"
#include "reorder/dep/samples.h"

/* The matrix is in compressed sparse row (CSR) form, with a row for each sample. A zeroed one is
 * empty. */
typedef struct wo_dep_matrix {
    int32_t *row_starts; /* into `columns`: one for each sample, and then the end */
    int32_t *columns;    /* in no order within a row */
    float *weights;      /* of each sample */
    uint64_t *keys;      /* of each column's feature */
    size_t column_count;
    wo_arena arena;
} wo_dep_matrix;

/* Fills a zeroed `matrix` with the features that occur at least `min_count` times. The number of
 * samples times the number of templates must fit an int32_t. The caller frees the matrix whatever
 * the outcome. */
wo_status wo_dep_build_matrix(const wo_corpus *corpus, const wo_dep_features *features,
                              const wo_dep_samples *samples, uint32_t min_count,
                              const wo_progress *progress, wo_dep_matrix *matrix, wo_error *error);
void wo_dep_matrix_free(wo_dep_matrix *matrix);

/* Adds the corpus's `size` most frequent words to `vocabulary`. */
wo_status wo_dep_choose_vocabulary(const wo_corpus *corpus, size_t size, wo_map *vocabulary,
                                   wo_error *error);
