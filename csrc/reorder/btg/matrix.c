/* A block of sums, four rows by two vectors, stays in registers, so each load feeds several
 * multiplications. Every sum adds its terms in the same order, whatever the size of a vector. */
#include "reorder/btg/matrix.h"

#define DEFINE_MULTIPLY(target, name, lanes)                                                       \
    target static void name(btg_product p) {                                                       \
        typedef float vector __attribute__((vector_size(4 * lanes), aligned(4), may_alias));       \
        for (size_t column = 0; column < p.columns; column += 2 * lanes)                           \
            for (size_t row = 0; row < p.rows; row += BTG_ROW_BLOCK) {                             \
                vector sums[BTG_ROW_BLOCK][2];                                                     \
                float *corner = p.sum.at + row * p.sum.stride + column;                            \
                const float *start = p.start ? p.start + column : corner;                          \
                size_t start_stride = p.start ? 0 : p.sum.stride;                                  \
                BTG_EACH_SUM sums[i][v] = ((const vector *)(start + i * start_stride))[v];         \
                const float *left = p.left.at + row * p.left.row_step, *right = p.right + column;  \
                for (size_t k = 0; k < p.depth; k++) {                                             \
                    BTG_EACH_SUM sums[i][v] +=                                                     \
                        left[i * p.left.row_step] * ((const vector *)right)[v];                    \
                    left += p.left.column_step;                                                    \
                    right += p.right_stride;                                                       \
                }                                                                                  \
                BTG_EACH_SUM((vector *)(corner + i * p.sum.stride))[v] = sums[i][v];               \
            }                                                                                      \
    }

DEFINE_MULTIPLY(, multiply_portable, 4)
DEFINE_MULTIPLY(WO_TARGET_AVX2, multiply_avx2, 8)
DEFINE_MULTIPLY(WO_TARGET_AVX512, multiply_avx512, 16)

void wo_btg_multiply(wo_simd simd, const btg_product *product) {
    if (simd >= WO_AVX512)
        multiply_avx512(*product);
    else if (simd == WO_AVX2)
        multiply_avx2(*product);
    else
        multiply_portable(*product);
}
