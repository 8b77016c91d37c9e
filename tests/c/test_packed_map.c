/* A stored packed map gives back the numbers that each key was given, and nothing for other keys.
 */
#include "check.h"
#include "core/base/hash.h"
#include "core/base/packed_map.h"

static uint32_t number_of(uint64_t entry, uint64_t at) {
    return (uint32_t)wo_hash_pair(entry, at) >> (entry + at) % 32;
}

static void check_map_of(uint64_t entries) {
    enum { LONGEST = 70 };
    wo_packed_map_builder builder = {0};
    for (uint64_t entry = 0; entry < entries; entry++) {
        for (uint64_t at = 0; at < entry % LONGEST; at++)
            wo_put_packed(&builder.values, number_of(entry, at));
        wo_end_packed_entry(&builder, wo_hash_pair(1, entry));
    }
    wo_buffer payload = {0};
    CHECK(wo_store_packed_map(&payload, &builder) && !payload.failed);
    wo_cursor cursor = {.data = payload.data, .size = payload.size};
    wo_packed_map map = wo_load_packed_map(&cursor);
    CHECK(!cursor.failed && cursor.offset == cursor.size);
    for (uint64_t entry = 0; entry < entries; entry++) {
        uint32_t place = wo_packed_map_find(&map, wo_hash_pair(1, entry));
        CHECK(place != WO_ABSENT);
        wo_packed value = wo_packed_map_value(&map, place);
        for (uint64_t at = 0; at < entry % LONGEST; at++)
            CHECK(wo_next_packed(&value) == number_of(entry, at));
        CHECK(value.at == value.end && wo_next_packed(&value) == 0);
    }
    for (uint64_t other = entries; other < entries + 1000; other++)
        CHECK(wo_packed_map_find(&map, wo_hash_pair(1, other)) == WO_ABSENT);
    wo_buffer_free(&payload);
}

int main(void) {
    check_map_of(0);
    check_map_of(1);
    check_map_of(5000);
    return 0;
}
