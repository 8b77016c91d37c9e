/* A hash table with linear probing, from well-mixed 64-bit hashes to 32-bit values. A zeroed map is
 * empty. */
#pragma once

#include "core/base/payload.h"

#define WO_ABSENT UINT32_MAX

typedef struct wo_map_slot {
    uint32_t key_low, key_high; /* halves, to keep a slot at 12 bytes */
    uint32_t value;             /* WO_ABSENT in a free slot */
} wo_map_slot;

typedef struct wo_map {
    wo_map_slot *slots;
    size_t count, capacity;
} wo_map;

/* Returns the slot that holds `key`, or the free one where it belongs. The map must have slots. */
static inline wo_map_slot *wo_map_probe(const wo_map *map, uint64_t key) {
    for (size_t at = key;; at++) {
        wo_map_slot *slot = &map->slots[at & (map->capacity - 1)];
        if (slot->value == WO_ABSENT || ((uint64_t)slot->key_high << 32 | slot->key_low) == key)
            return slot;
    }
}

/* Returns the key's value, or WO_ABSENT if it has none. */
static inline uint32_t wo_map_get(const wo_map *map, uint64_t key) {
    return map->capacity ? wo_map_probe(map, key)->value : WO_ABSENT;
}

/* Returns the address of the key's value, after adding the key with the value `initial` if it is
 * new. The address is valid until the next insertion. Returns NULL when memory runs out. */
uint32_t *wo_map_insert(wo_map *map, uint64_t key, uint32_t initial);
void wo_map_clear(wo_map *map);
void wo_map_free(wo_map *map);

void wo_store_map(wo_buffer *payload, const wo_map *map);
/* Reads a map that points into the payload, and so must never be changed or freed. It sets
 * cursor->failed if any value is `limit` or more. */
wo_map wo_load_map(wo_cursor *cursor, uint32_t limit);
