/* Files of edge matrices: a line `n<TAB>tokens`, then n + 1 lines of n numbers. */
#pragma once

#include "core/base/arena.h"
#include "core/base/buffer.h"
#include "core/formats/lines.h"

typedef struct wo_matrix {
    size_t length;
    const char *const *words;
    const float *scores; /* laid out as by wo_edge_matrix */
} wo_matrix;

/* Reads the next matrix into `arena`. At the end, `scores` is NULL. */
wo_status wo_read_matrix(wo_lines *lines, wo_arena *arena, wo_matrix *matrix, wo_error *error);
void wo_put_matrix(wo_buffer *out, const wo_matrix *matrix);
