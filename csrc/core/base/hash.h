/* Hashing. Model files hold these values, so the functions can never change. */
#pragma once

#include "core/base/text.h"

/* Mixes the bits of `x`. It is a bijection in which every bit of the input affects every bit of the
 * output. */
static inline uint64_t wo_scramble(uint64_t x) {
    x = (x ^ (x >> 32)) * 0xd6e8feb86659fd93u;
    x = (x ^ (x >> 32)) * 0xd6e8feb86659fd93u;
    return x ^ (x >> 32);
}

/* Combines the hash of a sequence's start with its next item, giving the hash of the longer
 * sequence. */
static inline uint64_t wo_hash_pair(uint64_t start, uint64_t next) {
    return wo_scramble(start * 0x9e3779b97f4a7c15u + next + 1);
}

static inline uint64_t wo_hash_text(wo_text text) {
    uint64_t hash = text.size, piece;
    for (; text.size >= 8; text.data += 8, text.size -= 8) {
        memcpy(&piece, text.data, 8);
        hash = wo_hash_pair(hash, piece);
    }
    piece = 0;
    for (size_t i = 0; i < text.size; i++) piece |= (uint64_t)(unsigned char)text.data[i] << 8 * i;
    return wo_hash_pair(hash, piece);
}
