/* Each row of inputs and each column of weights has its own scale. The sums are of whole numbers,
 * so they are exact in any order, and every instruction set gives the same bits. */
#include "reorder/btg/byte_matrix.h"

#ifdef __x86_64__
#include <immintrin.h>
#endif

/* Weights keep to seven bits, since AVX2 adds pairs of products in sixteen. */
enum { MAX_WEIGHT = 63, MAX_INPUT = 127, INPUT_OFFSET = 128 };
/* A lane of an x86 vector multiplies this many neighbouring inputs. */
enum { INPUTS_IN_LANE = 4 };

/* Adding this to a float leaves the nearest integer in its low bits. */
static const float ROUNDING_BIAS = 0x1.8p23f;
/* This keeps the unit of a row or column of zeros above zero. */
static const float TINY = 1e-10f;

btg_byte_matrix wo_btg_byte_matrix(wo_simd simd, size_t inputs, size_t outputs, const float *biases,
                                   wo_arena *arena) {
    return (btg_byte_matrix){.simd = simd,
                             .inputs = inputs,
                             .outputs = outputs,
                             .weights = WO_TAKE(arena, int8_t, inputs * outputs),
                             .starts = WO_TAKE(arena, int32_t, outputs),
                             .units = WO_TAKE(arena, float, outputs),
                             .biases = biases};
}

/* Stores the weights of four neighbouring inputs for eight outputs. The x86 kernels want a lane for
 * each output, and the portable one wants all the weights of an output together. */
WO_INLINE void store_weights(btg_byte_matrix m, size_t input, size_t output, const wo_bits *lanes) {
    if (m.simd != WO_PORTABLE) {
        memcpy(m.weights + input * m.outputs + output * INPUTS_IN_LANE, lanes, sizeof *lanes);
        return;
    }
    for (size_t lane = 0; lane < WO_LANES; lane++)
        memcpy(m.weights + (output + lane) * m.inputs + input, &(uint32_t){(*lanes)[lane]},
               INPUTS_IN_LANE);
}

WO_KERNEL(wo_btg_quantise, (btg_byte_matrix * matrix, const float *weights, size_t stride),
          (matrix, weights, stride)) {
    btg_byte_matrix m = *matrix;
    for (size_t o = 0; o < m.outputs; o += WO_LANES) {
        wo_floats highest = {0}, lowest = {0};
        for (size_t i = 0; i < m.inputs; i++) {
            highest = wo_max(highest, WO_AT(weights + i * stride + o));
            lowest = wo_min(lowest, WO_AT(weights + i * stride + o));
        }
        WO_AT(m.units + o) = (wo_max(highest, -lowest) + TINY) / (float)MAX_WEIGHT;
        wo_floats scale = 1 / WO_AT(m.units + o);
        wo_bits sums = {0};
        for (size_t i = 0; i < m.inputs; i += INPUTS_IN_LANE) {
            wo_bits lanes = {0};
            for (unsigned k = 0; k < INPUTS_IN_LANE; k++) {
                wo_bits steps =
                    (wo_bits)(scale * WO_AT(weights + (i + k) * stride + o) + ROUNDING_BIAS) -
                    (wo_bits)wo_splat(ROUNDING_BIAS);
                lanes |= (steps & 0xff) << 8 * k;
                sums += steps;
            }
            store_weights(m, i, o, &lanes);
        }
        sums = -sums * INPUT_OFFSET;
        memcpy(m.starts + o, &sums, sizeof sums);
    }
}

WO_INLINE float largest_magnitude(const float *numbers, size_t count) {
    /* Magnitudes are in the order of their bits, and compilers vectorise a maximum of integers. */
    int32_t peak = 0;
    for (size_t i = 0; i < count; i++) {
        int32_t bits;
        memcpy(&bits, &numbers[i], sizeof bits);
        bits &= INT32_MAX;
        peak = bits > peak ? bits : peak;
    }
    float largest;
    memcpy(&largest, &peak, sizeof largest);
    return largest;
}

/* Returns the nearest integer to `x`, plus INPUT_OFFSET. */
WO_INLINE uint8_t offset_byte(float x) {
    float rounded = x + (ROUNDING_BIAS + INPUT_OFFSET);
    uint32_t bits;
    memcpy(&bits, &rounded, sizeof bits);
    return (uint8_t)bits;
}

typedef struct byte_block {
    uint8_t rows[BTG_ROW_BLOCK][BTG_MAX_BYTE_INPUTS];
    float units[BTG_ROW_BLOCK];
} byte_block;

WO_INLINE void quantise_block(const float *in, size_t stride, size_t inputs, byte_block *block) {
    for (size_t i = 0; i < BTG_ROW_BLOCK; i++)
        block->units[i] = (largest_magnitude(in + i * stride, inputs) + TINY) / MAX_INPUT;
    for (size_t i = 0; i < BTG_ROW_BLOCK; i++) {
        float scale = 1 / block->units[i];
        for (size_t k = 0; k < inputs; k++)
            block->rows[i][k] = offset_byte(scale * in[i * stride + k]);
    }
}

static void multiply_portable(btg_byte_matrix m, btg_matrix in, size_t rows, btg_matrix out) {
    for (size_t row = 0; row < rows; row += BTG_ROW_BLOCK) {
        byte_block block;
        quantise_block(in.at + row * in.stride, in.stride, m.inputs, &block);
        /* Every processor has a vector instruction for sums of products of 16-bit numbers. */
        int16_t wide[BTG_ROW_BLOCK][BTG_MAX_BYTE_INPUTS];
        for (size_t i = 0; i < BTG_ROW_BLOCK; i++)
            for (size_t k = 0; k < m.inputs; k++) wide[i][k] = block.rows[i][k];
        for (size_t o = 0; o < m.outputs; o++) {
            int32_t sums[BTG_ROW_BLOCK] = {0};
            for (size_t k = 0; k < m.inputs; k++)
                for (size_t i = 0; i < BTG_ROW_BLOCK; i++)
                    sums[i] += wide[i][k] * m.weights[o * m.inputs + k];
            for (size_t i = 0; i < BTG_ROW_BLOCK; i++)
                out.at[(row + i) * out.stride + o] =
                    (float)(sums[i] + m.starts[o]) * m.units[o] * block.units[i] + m.biases[o];
        }
    }
}

#ifdef __x86_64__

/* As in matrix.c, four rows by two vectors of sums stay in registers. `add_products` adds to each
 * lane of its first argument the products of the four bytes in that lane of the other two. */
#define DEFINE_MULTIPLY(target, name, lanes, add_products)                                         \
    target static void name(btg_byte_matrix m, btg_matrix in, size_t rows, btg_matrix out) {       \
        typedef int32_t ints __attribute__((vector_size(4 * lanes), aligned(1), may_alias));       \
        typedef float floats __attribute__((vector_size(4 * lanes), aligned(4), may_alias));       \
        for (size_t row = 0; row < rows; row += BTG_ROW_BLOCK) {                                   \
            byte_block block;                                                                      \
            quantise_block(in.at + row * in.stride, in.stride, m.inputs, &block);                  \
            for (size_t o = 0; o < m.outputs; o += 2 * lanes) {                                    \
                ints sums[BTG_ROW_BLOCK][2];                                                       \
                BTG_EACH_SUM sums[i][v] = ((ints *)(m.starts + o))[v];                             \
                for (size_t k = 0; k < m.inputs; k += INPUTS_IN_LANE) {                            \
                    const ints *weights =                                                          \
                        (ints *)(m.weights + k * m.outputs + o * INPUTS_IN_LANE);                  \
                    BTG_EACH_SUM sums[i][v] = (ints)add_products(                                  \
                        sums[i][v], (ints){0} + lane_of(&block.rows[i][k]), weights[v]);           \
                }                                                                                  \
                BTG_EACH_SUM((floats *)(out.at + (row + i) * out.stride + o))                      \
                [v] = __builtin_convertvector(sums[i][v], floats) * ((floats *)(m.units + o))[v] * \
                          block.units[i] +                                                         \
                      ((const floats *)(m.biases + o))[v];                                         \
            }                                                                                      \
        }                                                                                          \
    }

WO_INLINE int32_t lane_of(const uint8_t *bytes) {
    int32_t lane;
    memcpy(&lane, bytes, sizeof lane);
    return lane;
}

#define ADD_PRODUCTS_AVX2(sums, inputs, weights)                                                   \
    _mm256_add_epi32((__m256i)(sums), _mm256_madd_epi16(_mm256_maddubs_epi16((__m256i)(inputs),    \
                                                                             (__m256i)(weights)),  \
                                                        _mm256_set1_epi16(1)))
#define ADD_PRODUCTS_VNNI(sums, inputs, weights)                                                   \
    _mm512_dpbusd_epi32((__m512i)(sums), (__m512i)(inputs), (__m512i)(weights))

DEFINE_MULTIPLY(WO_TARGET_AVX2, multiply_avx2, 8, ADD_PRODUCTS_AVX2)
DEFINE_MULTIPLY(WO_TARGET_VNNI, multiply_vnni, 16, ADD_PRODUCTS_VNNI)

#endif

void wo_btg_multiply_bytes(const btg_byte_matrix *matrix, btg_matrix in, size_t rows,
                           btg_matrix out) {
#ifdef __x86_64__
    if (matrix->simd >= WO_AVX2) {
        (matrix->simd == WO_VNNI ? multiply_vnni : multiply_avx2)(*matrix, in, rows, out);
        return;
    }
#endif
    multiply_portable(*matrix, in, rows, out);
}
