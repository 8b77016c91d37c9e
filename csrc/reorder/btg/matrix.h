/* The product of float matrices that the network needs, forwards and backwards. */
#pragma once

#include "core/base/simd.h"

enum { BTG_ROW_BLOCK = 4, BTG_COLUMN_BLOCK = 32 };

/* Rows of floats, `stride` apart. */
typedef struct btg_matrix {
    float *at;
    size_t stride;
} btg_matrix;

/* A matrix or its transpose: element (i, k) is at[i * row_step + k * column_step]. */
typedef struct btg_factor {
    const float *at;
    size_t row_step, column_step;
} btg_factor;

typedef struct btg_product {
    btg_matrix sum;     /* rows x columns */
    const float *start; /* one row, or NULL */
    btg_factor left;    /* rows x depth */
    const float *right; /* depth x columns */
    size_t right_stride;
    size_t rows, depth, columns; /* rows and columns are whole blocks */
} btg_product;

/* A kernel keeps a block of sums in registers: vector `v` of row `i`. */
#define BTG_EACH_SUM                                                                               \
    for (size_t i = 0; i < BTG_ROW_BLOCK; i++)                                                     \
        for (size_t v = 0; v < 2; v++)

/* Adds the product of `left` and `right` to `sum`. If there is a `start`, it first takes the place
 * of every row of `sum`. */
void wo_btg_multiply(wo_simd simd, const btg_product *product);
