/* A stored map from well-mixed 64-bit hashes to strings of small numbers, for tables whose size
 * matters most. An entry costs about six bytes, and a number under 128 costs one more.
 *
 * The low half of a key chooses a bucket. A bucket's entries lie one after another, each as the
 * high half of its key, the size of its value and the value. So a key that was never stored is
 * mistaken for another about once in a billion look-ups. */
#pragma once

#include "core/base/array.h"
#include "core/base/map.h"

/* Appends a number at seven bits a byte, lowest first. A byte's top bit says that more follow. */
void wo_put_packed(wo_buffer *buffer, uint32_t number);

/* The unread part of a string of packed numbers. */
typedef struct wo_packed {
    const uint8_t *at, *end;
} wo_packed;

/* Reads the next number. Past the end, all numbers are 0. */
static inline uint32_t wo_next_packed(wo_packed *packed) {
    uint32_t number = 0;
    for (unsigned shift = 0; packed->at < packed->end && shift < 32; shift += 7) {
        uint8_t byte = *packed->at++;
        number |= (uint32_t)(byte & 127) << shift;
        if (byte < 128) break;
    }
    return number;
}

/* Splits off the next `size` bytes, or as many as there are. */
static inline wo_packed wo_take_packed(wo_packed *packed, size_t size) {
    const uint8_t *begin = packed->at;
    packed->at = size < (size_t)(packed->end - begin) ? begin + size : packed->end;
    return (wo_packed){begin, packed->at};
}

typedef struct wo_packed_entry {
    uint64_t key;
    size_t end; /* of its value in the builder's `values` */
} wo_packed_entry;

/* A zeroed builder is empty. Running out of memory sets `values.failed`. */
typedef struct wo_packed_map_builder {
    wo_buffer values;
    WO_ARRAY(wo_packed_entry) entries;
} wo_packed_map_builder;

/* Gives `key` whatever was appended to `builder->values` since the last entry. */
void wo_end_packed_entry(wo_packed_map_builder *builder, uint64_t key);
/* Writes the map and frees the builder. Returns false if the map is over the limit of 4 GB. */
bool wo_store_packed_map(wo_buffer *payload, wo_packed_map_builder *builder);
void wo_packed_map_builder_free(wo_packed_map_builder *builder);

/* A zeroed map is empty. */
typedef struct wo_packed_map {
    const uint32_t *bucket_ends;
    const uint8_t *bytes;
    size_t bucket_count, size;
} wo_packed_map;

/* Reads a map that points into the payload. Its values are not checked. */
wo_packed_map wo_load_packed_map(wo_cursor *cursor);
/* Returns the place of the key's value, or WO_ABSENT if it has none. */
uint32_t wo_packed_map_find(const wo_packed_map *map, uint64_t key);
/* Returns the value at a place that wo_packed_map_find gave. */
wo_packed wo_packed_map_value(const wo_packed_map *map, uint32_t place);
