/* Vectors of eight floats, and kernels that are compiled both with and without AVX2. Both copies do
 * the same operations in the same order, with no call to libm, so they give the same bits. */
#pragma once

#include <stdint.h>
#include <stdlib.h>
#include <string.h>

/* Vectors pass only to functions that are inlined, so no calling convention is involved. */
#pragma GCC diagnostic ignored "-Wpsabi"

#define WO_INLINE static inline __attribute__((always_inline))

typedef enum wo_simd { WO_PORTABLE, WO_AVX2, WO_AVX512, WO_VNNI } wo_simd;

#ifdef __x86_64__
#define WO_TARGET_AVX2 __attribute__((target("avx2")))
#define WO_TARGET_AVX512 __attribute__((target("avx512f")))
#define WO_TARGET_VNNI __attribute__((target("avx512f,avx512bw,avx512vnni")))
#define WO_CPU_HAS(feature) __builtin_cpu_supports(feature)
#else
#define WO_TARGET_AVX2
#define WO_TARGET_AVX512
#define WO_CPU_HAS(feature) 0
#endif

/* Returns the fastest instruction set that this processor has. The environment variable
 * WORDORDER_SIMD (none or avx2) sets a limit. */
static inline wo_simd wo_best_simd(void) {
    const char *most = getenv("WORDORDER_SIMD");
    if (!WO_CPU_HAS("avx2") || (most && strcmp(most, "none") == 0)) return WO_PORTABLE;
    if (!WO_CPU_HAS("avx512f") || (most && strcmp(most, "avx2") == 0)) return WO_AVX2;
    return WO_CPU_HAS("avx512bw") && WO_CPU_HAS("avx512vnni") ? WO_VNNI : WO_AVX512;
}

#define WO_UNWRAP(...) __VA_ARGS__

/* This starts the definition of `void name(wo_simd simd, parameters...)`, whose body follows in
 * braces and is compiled once for each instruction set. `arguments` lists the parameters' names.
 * The helpers that the body calls should be WO_INLINE. */
#define WO_KERNEL(name, parameters, arguments)                                                     \
    WO_INLINE void name##_body parameters;                                                         \
    WO_TARGET_AVX2 static void name##_avx2 parameters { name##_body arguments; }                   \
    static __attribute__((noinline)) void name##_portable parameters { name##_body arguments; }    \
    void name(wo_simd simd, WO_UNWRAP parameters) {                                                \
        (simd >= WO_AVX2 ? name##_avx2 : name##_portable) arguments;                               \
    }                                                                                              \
    WO_INLINE void name##_body parameters

enum { WO_LANES = 8 };
typedef float wo_floats __attribute__((vector_size(32), aligned(4), may_alias));
typedef uint32_t wo_bits __attribute__((vector_size(32), aligned(4)));

/* The eight floats that start at `address`, to read or to assign. */
#define WO_AT(address) (*(wo_floats *)(address))

WO_INLINE wo_floats wo_splat(float x) { return (wo_floats){x, x, x, x, x, x, x, x}; }

/* Sets each lane of `result` to `value`, an expression that may use `lane`. Compilers turn this
 * loop into the best instructions of any processor. */
#define WO_EACH_LANE(result, value)                                                                \
    _Pragma("GCC unroll 1") for (int lane = 0; lane < WO_LANES; lane++) result[lane] = (value)

WO_INLINE wo_floats wo_max(wo_floats a, wo_floats b) {
    wo_floats result;
    WO_EACH_LANE(result, a[lane] > b[lane] ? a[lane] : b[lane]);
    return result;
}

WO_INLINE wo_floats wo_min(wo_floats a, wo_floats b) {
    wo_floats result;
    WO_EACH_LANE(result, a[lane] < b[lane] ? a[lane] : b[lane]);
    return result;
}

/* Returns `x` in the lanes where `test` is above `limit`, and 0 in the others. */
WO_INLINE wo_floats wo_where_above(wo_floats test, float limit, wo_floats x) {
    wo_floats result;
    WO_EACH_LANE(result, test[lane] > limit ? x[lane] : 0);
    return result;
}

WO_INLINE wo_floats wo_sqrt(wo_floats x) {
    wo_floats result;
    WO_EACH_LANE(result, __builtin_sqrtf(x[lane]));
    return result;
}

/* Returns 2^x to 5 digits, for x up to 127. It is never below 2^-40, which keeps products clear of
 * subnormals. */
WO_INLINE wo_floats wo_exp2(wo_floats x) {
    const float rounder = 0x1.8p23f; /* adding it leaves the nearest integer in the low bits */
    x = wo_max(x, wo_splat(-40));
    wo_floats rounded = x + rounder, f = x - (rounded - rounder);
    wo_floats power =
        1 + f * (0.69312198f + f * (0.24023719f + f * (0.05591698f + f * 0.0096004f)));
    return (wo_floats)((wo_bits)power + ((wo_bits)rounded << 23));
}

/* As wo_exp2, in a quarter of the instructions. It draws straight lines between the powers of two,
 * so it is up to 6.2% too high. */
WO_INLINE wo_floats wo_rough_exp2(wo_floats x) {
    /* Adding 512 leaves x + 127 in fixed point in the low bits, whence it moves into the exponent.
     */
    return (wo_floats)((wo_bits)(wo_max(x, wo_splat(-40)) + (512 + 127)) << 9);
}

/* Returns log2(x) to 6 places, for a positive x. */
WO_INLINE wo_floats wo_log2(wo_floats x) {
    const uint32_t root_half = 0x3f3504f3, one = 0x3f800000;
    wo_bits shifted = (wo_bits)x + (one - root_half);
    wo_floats exponent = (wo_floats)(shifted >> 23 | 0x4b000000) - (0x1p23f + 127);
    wo_floats mantissa = (wo_floats)((shifted & 0x7fffff) + root_half);
    wo_floats s = (mantissa - 1) / (mantissa + 1), square = s * s;
    return exponent + s * (2.8853913f + square * (0.9614706f + square * 0.5989739f));
}

/* Returns the logistic function in base 2, which is 1 / (1 + 2^-x). */
WO_INLINE wo_floats wo_sigmoid2(wo_floats x) { return 1 / (1 + wo_exp2(wo_min(-x, wo_splat(40)))); }
