/* Vectors of four lanes. Every processor has them, so their users need no choice of kernel. */
#pragma once

#include <stdint.h>

#ifdef __SSE2__
#include <emmintrin.h>
#endif

enum { WO_QUAD = 4 };
typedef float wo_quad __attribute__((vector_size(16), aligned(4), may_alias));
typedef uint32_t wo_quad_bits __attribute__((vector_size(16), aligned(4)));

/* Takes the lanes of `a` that are greater than those of `b`, and otherwise those of `b`. */
static inline wo_quad wo_quad_max(wo_quad a, wo_quad b) {
#ifdef __SSE2__
    return _mm_max_ps(a, b);
#else
    wo_quad_bits greater = (wo_quad_bits)(a > b);
    return (wo_quad)(((wo_quad_bits)a & greater) | ((wo_quad_bits)b & ~greater));
#endif
}

/* Gathers the top bit of each lane, with the first lane's in bit 0. */
static inline unsigned wo_quad_top_bits(wo_quad_bits lanes) {
#ifdef __SSE2__
    return (unsigned)_mm_movemask_ps((__m128)lanes);
#else
    lanes >>= 31;
    return lanes[0] | lanes[1] << 1 | lanes[2] << 2 | lanes[3] << 3;
#endif
}
