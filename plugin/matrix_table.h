/* A file of matrices in memory, found by their sentences' words. A zeroed table is empty. */
#pragma once

#include "core/base/map.h"
#include "core/formats/matrices.h"

typedef struct wo_matrix_table {
    wo_matrix *matrices; /* in the file's order */
    size_t count, capacity;
    wo_map by_words; /* where sentences repeat, the first one's */
    wo_arena arena;
} wo_matrix_table;

/* These read every matrix, from open lines or from a file, into a zeroed table. The caller frees
 * the table whatever the outcome. */
wo_status wo_matrix_table_read(wo_lines *lines, wo_matrix_table *table, wo_error *error);
wo_status wo_matrix_table_load(const char *path, wo_matrix_table *table, wo_error *error);
void wo_matrix_table_free(wo_matrix_table *table);

/* Points `scores` at the matrix for the sentence's words, or sets it to NULL for an empty sentence.
 * It is an error if the table has no such matrix. */
wo_status wo_matrix_table_find(const wo_matrix_table *table, const wo_sentence *sentence,
                               const float **scores, wo_error *error);
