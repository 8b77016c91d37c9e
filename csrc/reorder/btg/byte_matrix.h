/* Weight matrices that are quantised to bytes, for products about three times as fast as those of
 * floats. The products are right to about one part in a hundred. */
#pragma once

#include "core/base/arena.h"
#include "reorder/btg/matrix.h"

enum { BTG_MAX_BYTE_INPUTS = 192 };

typedef struct btg_byte_matrix {
    wo_simd simd; /* The layout of `weights` suits this instruction set. */
    size_t inputs, outputs;
    int8_t *weights;
    /* These three have an entry for each output. */
    int32_t *starts; /* A sum starts here, to cancel the offset that makes the inputs unsigned. */
    float *units;    /* This is the value of a weight of 1. */
    const float *biases;
} btg_byte_matrix;

/* Makes room for a matrix whose sizes are multiples of BTG_COLUMN_BLOCK. Test `arena->failed`
 * before use. */
btg_byte_matrix wo_btg_byte_matrix(wo_simd simd, size_t inputs, size_t outputs, const float *biases,
                                   wo_arena *arena);

/* Sets the weights from a row of floats for each input. The rows are `stride` apart. */
void wo_btg_quantise(wo_simd simd, btg_byte_matrix *matrix, const float *weights, size_t stride);

/* Computes out = in * weights + biases, for `rows` rows, which are a whole number of blocks. */
void wo_btg_multiply_bytes(const btg_byte_matrix *matrix, btg_matrix in, size_t rows,
                           btg_matrix out);
