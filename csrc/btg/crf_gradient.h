/* What one sentence teaches the `crf` method. */
#pragma once

#include "btg/attributes.h"
#include "formats/batch.h"

/* The gradient of the sum of a word's embeddings. */
typedef struct btg_word_gradient {
    btg_word word;
    btg_embedding gradient;
} btg_word_gradient;

/* Adds to the weights' gradient, and fills `words`. `random` decides what is dropped out. False
 * when memory runs out. */
bool wo_btg_crf_gradient(const btg_network *network, btg_learning learning, const wo_record *record,
                         uint64_t random, wo_arena *arena, btg_word_gradient *words);
