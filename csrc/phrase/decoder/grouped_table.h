/* What the phrase table and the reordering table share: records of 32-bit cells, found by the key
 * of their source phrase. A table that is read from text has the same form as a compiled one.
 *
 * The records are stored in the order of the lines, as they are read. An index then lists each run
 * of records that share a source phrase, so the text need not be sorted, and writing holds only the
 * index in memory. */
#pragma once

#include "core/base/arena.h"
#include "core/base/array.h"
#include "core/base/mapped_writer.h"

/* The header's fields. The rest belong to the kind of table. */
enum {
    WO_PHRASE_RUNS_AT,
    WO_PHRASE_BUCKETS_AT,
    WO_PHRASE_BUCKET_COUNT,
    WO_PHRASE_SCORE_COUNT,
    WO_PHRASE_OWN_FIELDS
};

typedef struct wo_phrase_run {
    uint64_t source;
    uint64_t place; /* its first cell times 2^24, plus the number of its cells */
} wo_phrase_run;

typedef struct wo_phrase_table_writer {
    wo_mapped_writer out;
    WO_ARRAY(wo_phrase_run) runs;
    uint64_t fields[WO_MAPPED_FIELDS];
} wo_phrase_table_writer;

/* Appends a record of fewer than 2^24 cells. */
wo_status wo_phrase_put_record(wo_phrase_table_writer *writer, uint64_t source,
                               const uint32_t *cells, size_t count, wo_error *error);
/* Adds the index, and then does as wo_mapped_finish. */
wo_status wo_phrase_finish_table(wo_phrase_table_writer *writer, wo_status status,
                                 const wo_mapped_kind *kind, wo_mapped_file **file,
                                 wo_error *error);

/* Maps a compiled table, whose pairs must have `score_count` scores. `is_sound` tests the kind's
 * own fields, and may be NULL. Unless `lazily`, every block's checksum is tested now. */
wo_status wo_phrase_open_table(const char *path, const wo_mapped_kind *kind,
                               bool (*is_sound)(const wo_mapped_header *), size_t score_count,
                               bool lazily, wo_mapped_file **table, wo_error *error);

typedef struct wo_phrase_cells {
    const uint32_t *items;
    size_t count;
} wo_phrase_cells;

/* Returns a source phrase's records, end to end. They are in the table, or in `arena` if they were
 * scattered. There are none if the table is damaged or the arena fails. */
wo_phrase_cells wo_phrase_find_records(wo_mapped_file *table, uint64_t source, wo_arena *arena);
/* Gives back the pages of a large compiled table's records. */
void wo_phrase_release_records(const wo_mapped_file *table);
