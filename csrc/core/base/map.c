#include "core/base/map.h"

#include <stdlib.h>

static bool double_capacity(wo_map *map) {
    wo_map larger = {.capacity = map->capacity ? 2 * map->capacity : 16};
    larger.slots = malloc(larger.capacity * sizeof *larger.slots);
    if (!larger.slots) return false;
    wo_map_clear(&larger);
    for (size_t i = 0; i < map->capacity; i++) {
        wo_map_slot slot = map->slots[i];
        if (slot.value != WO_ABSENT)
            *wo_map_probe(&larger, (uint64_t)slot.key_high << 32 | slot.key_low) = slot;
    }
    larger.count = map->count;
    free(map->slots);
    *map = larger;
    return true;
}

uint32_t *wo_map_insert(wo_map *map, uint64_t key, uint32_t initial) {
    if (3 * map->count >= 2 * map->capacity && !double_capacity(map)) return NULL;
    wo_map_slot *slot = wo_map_probe(map, key);
    if (slot->value == WO_ABSENT) {
        *slot = (wo_map_slot){(uint32_t)key, (uint32_t)(key >> 32), initial};
        map->count++;
    }
    return &slot->value;
}

void wo_map_clear(wo_map *map) {
    if (map->slots) memset(map->slots, 0xff, map->capacity * sizeof *map->slots);
    map->count = 0;
}

void wo_map_free(wo_map *map) {
    free(map->slots);
    *map = (wo_map){0};
}

void wo_store_map(wo_buffer *payload, const wo_map *map) {
    wo_store_array(payload, map->slots, map->capacity, sizeof *map->slots);
}

wo_map wo_load_map(wo_cursor *cursor, uint32_t limit) {
    wo_map map = {0};
    map.slots = (wo_map_slot *)wo_load_array(cursor, &map.capacity, sizeof *map.slots);
    for (size_t i = 0; i < map.capacity; i++) {
        if (map.slots[i].value == WO_ABSENT) continue;
        map.count++;
        if (map.slots[i].value >= limit) cursor->failed = true;
    }
    /* A probe ends only at a free slot. */
    if (map.capacity & (map.capacity - 1) || (map.capacity && map.count == map.capacity))
        cursor->failed = true;
    return cursor->failed ? (wo_map){0} : map;
}
