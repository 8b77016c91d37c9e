#include "core/base/packed_map.h"

#include <stdlib.h>

enum { ENTRIES_PER_BUCKET = 3, MAX_VARINT_BYTES = 5 };

static size_t pack(uint8_t *bytes, uint32_t number) {
    size_t size = 0;
    for (; number >= 128; number >>= 7) bytes[size++] = (uint8_t)(number | 128);
    bytes[size++] = (uint8_t)number;
    return size;
}

void wo_put_packed(wo_buffer *buffer, uint32_t number) {
    uint8_t bytes[MAX_VARINT_BYTES];
    wo_put(buffer, bytes, pack(bytes, number));
}

static size_t bucket_of(uint64_t key, size_t bucket_count) {
    return (key & UINT32_MAX) * bucket_count >> 32;
}

void wo_end_packed_entry(wo_packed_map_builder *builder, uint64_t key) {
    if (!WO_PUSH(builder->entries, (wo_packed_entry){key, builder->values.size}))
        builder->values.failed = true;
}

/* Advances each entry's bucket in `ends` by the entry's size. Unless `bytes` is NULL, the entry is
 * also written there. Returns the size of them all. */
static size_t lay_out(const wo_packed_map_builder *builder, uint32_t *ends, size_t bucket_count,
                      uint8_t *bytes) {
    size_t total = 0;
    for (size_t i = 0, begin = 0; i < builder->entries.count; i++) {
        wo_packed_entry entry = builder->entries.items[i];
        uint32_t check = (uint32_t)(entry.key >> 32), size = (uint32_t)(entry.end - begin);
        uint8_t head[sizeof check + MAX_VARINT_BYTES];
        memcpy(head, &check, sizeof check);
        size_t head_size = sizeof check + pack(head + sizeof check, size);
        uint32_t *end = &ends[bucket_of(entry.key, bucket_count)];
        if (bytes) memcpy(bytes + *end, head, head_size);
        if (bytes && size) memcpy(bytes + *end + head_size, builder->values.data + begin, size);
        *end += (uint32_t)head_size + size;
        total += head_size + size;
        begin = entry.end;
    }
    return total;
}

bool wo_store_packed_map(wo_buffer *payload, wo_packed_map_builder *builder) {
    size_t bucket_count = builder->entries.count / ENTRIES_PER_BUCKET + 1;
    uint32_t *ends = builder->values.failed ? NULL : calloc(bucket_count + 1, sizeof *ends);
    /* Counted one place along and then summed, the buckets' sizes become their starts. */
    size_t size = ends ? lay_out(builder, ends + 1, bucket_count, NULL) : 0;
    bool fits = size < WO_ABSENT;
    uint8_t *bytes = ends && fits ? malloc(size + 1) : NULL;
    if (bytes) {
        for (size_t b = 0; b < bucket_count; b++) ends[b + 1] += ends[b];
        lay_out(builder, ends, bucket_count, bytes);
    }
    wo_packed_map_builder_free(builder);
    if (bytes) {
        wo_store_array(payload, ends, bucket_count, sizeof *ends);
        wo_store_array(payload, bytes, size, 1);
    }
    payload->failed |= !bytes;
    free(ends);
    free(bytes);
    return fits;
}

void wo_packed_map_builder_free(wo_packed_map_builder *builder) {
    wo_buffer_free(&builder->values);
    free(builder->entries.items);
    *builder = (wo_packed_map_builder){0};
}

wo_packed_map wo_load_packed_map(wo_cursor *cursor) {
    wo_packed_map map;
    map.bucket_ends = wo_load_array(cursor, &map.bucket_count, sizeof *map.bucket_ends);
    map.bytes = wo_load_array(cursor, &map.size, 1);
    bool valid = map.bucket_count && map.bucket_count <= UINT32_MAX;
    for (size_t b = 0; b < map.bucket_count; b++) valid &= map.bucket_ends[b] <= map.size;
    cursor->failed |= !valid;
    return cursor->failed ? (wo_packed_map){0} : map;
}

uint32_t wo_packed_map_find(const wo_packed_map *map, uint64_t key) {
    if (!map->bucket_count) return WO_ABSENT;
    size_t bucket = bucket_of(key, map->bucket_count);
    wo_packed rest = {map->bytes + (bucket ? map->bucket_ends[bucket - 1] : 0),
                      map->bytes + map->bucket_ends[bucket]};
    for (uint32_t check; rest.end - rest.at > (ptrdiff_t)sizeof check;) {
        memcpy(&check, rest.at, sizeof check);
        rest.at += sizeof check;
        if (check == key >> 32) return (uint32_t)(rest.at - map->bytes);
        size_t size = wo_next_packed(&rest);
        wo_take_packed(&rest, size);
    }
    return WO_ABSENT;
}

wo_packed wo_packed_map_value(const wo_packed_map *map, uint32_t place) {
    wo_packed rest = {map->bytes + place, map->bytes + map->size};
    size_t size = wo_next_packed(&rest);
    return wo_take_packed(&rest, size);
}
