/* How a phrase table is held in memory. The entries of one source phrase form a linked list, from
 * the last line of the file to the first. */
#pragma once

#include "core/base/arena.h"
#include "core/base/array.h"
#include "core/base/map.h"
#include "phrase/decoder/tables.h"

typedef struct wo_phrase_table_entry {
    const struct wo_phrase_table_entry *earlier; /* with the same source phrase */
    const char *target;
    const wo_link *links;
    uint32_t target_size, link_count;
    float count; /* how often it was extracted, or INFINITY if the table does not say */
    float scores[];
} wo_phrase_table_entry;

struct wo_phrase_table {
    wo_map sources; /* from a wo_phrase_key to an index of `latest` */
    WO_ARRAY(const wo_phrase_table_entry *) latest; /* each source phrase's last pair */
    size_t score_count, longest_source;
    bool has_links;
    wo_arena arena;
};
