/* Products of bytes against products of floats, and against each other on every instruction set. */
#include "btg_support.h"
#include "reorder/btg/byte_matrix.h"

enum { ROWS = 2 * BTG_ROW_BLOCK, MOST = BTG_MAX_BYTE_INPUTS };

/* With `extreme`, every number is as far from zero as any, which is when a sum might saturate. */
static void check_product(size_t inputs, size_t outputs, bool extreme, uint64_t *random) {
    static float weights[MOST][MOST], biases[MOST], in[ROWS][MOST], out[WO_VNNI + 1][ROWS][MOST];
    for (size_t o = 0; o < outputs; o++) {
        biases[o] = uniform(random);
        for (size_t i = 0; i < inputs; i++)
            weights[i][o] = (float)o * (extreme ? -1 : uniform(random));
    }
    for (size_t row = 0; row < ROWS; row++)
        for (size_t i = 0; i < inputs; i++)
            in[row][i] = (float)row * (extreme ? 1 : uniform(random));
    wo_arena arena = {0};
    for (wo_simd simd = WO_PORTABLE; simd <= wo_best_simd(); simd++) {
        btg_byte_matrix matrix = wo_btg_byte_matrix(simd, inputs, outputs, biases, &arena);
        wo_btg_quantise(simd, &matrix, (float *)weights, MOST);
        wo_btg_multiply_bytes(&matrix, (btg_matrix){(float *)in, MOST}, ROWS,
                              (btg_matrix){(float *)out[simd], MOST});
        CHECK(memcmp(out[simd], out[WO_PORTABLE], sizeof *out) == 0);
    }
    wo_arena_free(&arena);
    for (size_t row = 0; row < ROWS; row++)
        for (size_t o = 0; o < outputs; o++) {
            double sum = biases[o], typical = (double)(row * o) * sqrt((double)inputs) / 3;
            for (size_t i = 0; i < inputs; i++) sum += (double)in[row][i] * weights[i][o];
            CHECK(fabs(out[WO_PORTABLE][row][o] - sum) < 0.05 * typical + 1e-5);
        }
}

int main(void) {
    uint64_t random = 1;
    for (size_t inputs = BTG_COLUMN_BLOCK; inputs <= MOST; inputs += BTG_COLUMN_BLOCK)
        for (int extreme = 0; extreme < 2; extreme++)
            check_product(inputs, MOST + BTG_COLUMN_BLOCK - inputs, extreme, &random);
}
