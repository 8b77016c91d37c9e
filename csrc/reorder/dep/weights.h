/* The weights of features, by key. Scoring is little but these look-ups, and about half of them
 * miss, so a probing table spends its time on mispredicted branches. In this cuckoo table a key has
 * just two possible slots, and both are read with no branch. */
#pragma once

#include "core/base/payload.h"

typedef struct wo_dep_slot {
    uint32_t fingerprint; /* the key's high half; its low half chooses the first slot */
    float weight;         /* 0 in a free slot */
} wo_dep_slot;

typedef struct wo_dep_weights {
    const wo_dep_slot *slots;
    size_t capacity; /* a power of two, from 2 */
} wo_dep_weights;

/* Builds the table from `count` keys and their weights, and appends it to the payload. The keys
 * must be distinct, well-mixed hashes. */
void wo_dep_store_weights(wo_buffer *payload, const uint64_t *keys, const float *weights,
                          size_t count);
/* Reads a table that points into the payload. It sets payload->failed if the content is invalid. */
wo_dep_weights wo_dep_load_weights(wo_cursor *payload);

/* Writes each key's weight, which is 0 if it has none, and returns their sum. */
double wo_dep_look_up(wo_dep_weights table, const uint64_t *keys, size_t count, float *weights);
