/* What one sentence teaches the `crf` method. */
#pragma once

#include "core/base/array.h"
#include "core/formats/batch.h"
#include "reorder/btg/conjunctions.h"

/* The gradient of the sum of a word's embeddings. */
typedef struct btg_word_gradient {
    btg_word word;
    btg_embedding gradient;
} btg_word_gradient;

/* Of the loss over some sentences. */
typedef struct btg_gradient {
    btg_weights weights;
    WO_ARRAY(btg_word_gradient) words;
    WO_ARRAY(btg_site) sites;
} btg_gradient;

/* Adds a sentence. `random` decides what is dropped out. False when memory runs out. */
bool wo_btg_add_gradient(const btg_network *network, const btg_weights *transposed,
                         const wo_record *record, uint64_t random, wo_arena *arena,
                         btg_gradient *gradient);
