#include "reorder/dep/weights.h"

#include <math.h>
#include <stdlib.h>

enum { MAX_EVICTIONS = 500 };

/* Returns an entry's other slot, from either one. It needs only the fingerprint, so an entry can
 * move without its whole key. */
static size_t other_slot(size_t slot, uint32_t fingerprint, size_t capacity) {
    return (slot ^ (fingerprint | 1)) & (capacity - 1);
}

static bool insert(wo_dep_slot *slots, size_t capacity, uint64_t key, float weight) {
    wo_dep_slot pending = {(uint32_t)(key >> 32), weight};
    size_t at = key & (capacity - 1);
    for (size_t evictions = 0; pending.weight && evictions < MAX_EVICTIONS; evictions++) {
        wo_dep_slot evicted = slots[at];
        slots[at] = pending;
        pending = evicted;
        at = other_slot(at, pending.fingerprint, capacity);
    }
    return !pending.weight;
}

void wo_dep_store_weights(wo_buffer *payload, const uint64_t *keys, const float *weights,
                          size_t count) {
    size_t capacity = 2;
    while (capacity < 2 * count) capacity *= 2;
    for (bool stored = false; !stored && !payload->failed; capacity *= 2) {
        wo_dep_slot *slots = calloc(capacity, sizeof *slots);
        payload->failed = !slots;
        stored = slots;
        for (size_t i = 0; stored && i < count; i++)
            stored = insert(slots, capacity, keys[i], weights[i]);
        if (stored) wo_store_array(payload, slots, capacity, sizeof *slots);
        free(slots);
    }
}

wo_dep_weights wo_dep_load_weights(wo_cursor *payload) {
    wo_dep_weights table;
    table.slots = wo_load_array(payload, &table.capacity, sizeof *table.slots);
    if (table.capacity < 2 || table.capacity & (table.capacity - 1)) payload->failed = true;
    for (size_t i = 0; i < table.capacity; i++)
        if (!isfinite(table.slots[i].weight)) payload->failed = true;
    return table;
}

/* Returns the bits of the slot's weight if the fingerprint matches, and otherwise 0. Masking bits
 * avoids the branch that compilers use to choose between floats. */
static uint32_t weight_bits(const wo_dep_slot *slot, uint32_t fingerprint) {
    uint32_t bits;
    memcpy(&bits, &slot->weight, sizeof bits);
    return bits & -(uint32_t)(slot->fingerprint == fingerprint);
}

double wo_dep_look_up(wo_dep_weights table, const uint64_t *keys, size_t count, float *weights) {
    double sum = 0;
    for (size_t i = 0; i < count; i++) {
        uint32_t fingerprint = (uint32_t)(keys[i] >> 32);
        size_t first = keys[i] & (table.capacity - 1);
        size_t second = other_slot(first, fingerprint, table.capacity);
        uint32_t bits = weight_bits(&table.slots[first], fingerprint) |
                        weight_bits(&table.slots[second], fingerprint);
        memcpy(&weights[i], &bits, sizeof bits);
        sum += weights[i];
    }
    return sum;
}
