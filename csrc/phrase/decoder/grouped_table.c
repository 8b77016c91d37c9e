/* The index is the runs, in buckets by the top bits of their keys, and where each bucket starts. */
#include "phrase/decoder/grouped_table.h"

#include <stdlib.h>

enum { RUN_BITS = 24, MAX_RUN_CELLS = (1 << RUN_BITS) - 1, RUNS_PER_BUCKET = 3 };

static size_t cell_count(wo_phrase_run run) { return run.place & MAX_RUN_CELLS; }

static size_t bucket_of(uint64_t source, uint32_t buckets) {
    return (source >> 32) * buckets >> 32;
}

wo_status wo_phrase_put_record(wo_phrase_table_writer *writer, uint64_t source,
                               const uint32_t *cells, size_t count, wo_error *error) {
    wo_phrase_run *last = writer->runs.count ? &writer->runs.items[writer->runs.count - 1] : NULL;
    wo_phrase_run added = {source, writer->out.size / sizeof *cells << RUN_BITS | count};
    if (last && last->source == source && cell_count(*last) + count <= MAX_RUN_CELLS)
        last->place += count;
    else if (writer->runs.count == UINT32_MAX ||
             writer->out.size / sizeof *cells >> (64 - RUN_BITS))
        return wo_fail(error, WO_OVER_LIMIT,
                       "the table has over 4 billion source phrases or 4 TB of pairs; prune it");
    else if (!WO_PUSH(writer->runs, added))
        return wo_no_memory(error);
    wo_mapped_put(&writer->out, cells, count * sizeof *cells);
    /* Any error stops the reading. The true cause is reported when the writer is finished. */
    return writer->out.fault ? wo_no_memory(error) : WO_OK;
}

/* A counting sort keeps the runs of a source phrase in the order of the lines. */
static bool put_index(wo_phrase_table_writer *writer) {
    const wo_phrase_run *runs = writer->runs.items;
    size_t count = writer->runs.count;
    uint32_t buckets = (uint32_t)(count / RUNS_PER_BUCKET + 1);
    uint32_t *starts = calloc((size_t)buckets + 1, sizeof *starts);
    wo_phrase_run *sorted = calloc(count + 1, sizeof *sorted);
    bool allocated = starts && sorted;
    if (allocated) {
        for (size_t i = 0; i < count; i++) starts[bucket_of(runs[i].source, buckets)]++;
        for (size_t b = 0; b < buckets; b++) starts[b + 1] += starts[b];
        for (size_t i = count; i--;) sorted[--starts[bucket_of(runs[i].source, buckets)]] = runs[i];
        writer->fields[WO_PHRASE_RUNS_AT] = wo_mapped_align(&writer->out);
        wo_mapped_put(&writer->out, sorted, count * sizeof *sorted);
        writer->fields[WO_PHRASE_BUCKETS_AT] = wo_mapped_align(&writer->out);
        writer->fields[WO_PHRASE_BUCKET_COUNT] = buckets;
        wo_mapped_put(&writer->out, starts, ((size_t)buckets + 1) * sizeof *starts);
    }
    free(starts);
    free(sorted);
    return allocated;
}

wo_status wo_phrase_finish_table(wo_phrase_table_writer *writer, wo_status status,
                                 const wo_mapped_kind *kind, wo_mapped_file **file,
                                 wo_error *error) {
    if (!status && !put_index(writer)) status = wo_no_memory(error);
    free(writer->runs.items);
    return wo_mapped_finish(&writer->out, status, kind, writer->fields, file, error);
}

wo_status wo_phrase_open_table(const char *path, const wo_mapped_kind *kind,
                               bool (*is_sound)(const wo_mapped_header *), size_t score_count,
                               bool lazily, wo_mapped_file **result, wo_error *error) {
    wo_mapped_file *table;
    WO_TRY(wo_mapped_open(path, kind, &table, error));
    const uint64_t *fields = table->header.fields;
    bool aligned =
        (fields[WO_PHRASE_RUNS_AT] | fields[WO_PHRASE_BUCKETS_AT]) % sizeof(uint64_t) == 0;
    if (!aligned || (is_sound && !is_sound(&table->header))) wo_mapped_refuse(table);
    if (!lazily) wo_mapped_check(table, table->body, table->header.body_size);
    wo_status status = wo_mapped_status(table, error);
    if (!status && fields[WO_PHRASE_SCORE_COUNT] != score_count)
        status = wo_fail(error, WO_BAD_INPUT,
                         "%s: the table has %zu scores, but the feature has %zu; mend the "
                         "feature's line, or give another table",
                         path, (size_t)fields[WO_PHRASE_SCORE_COUNT], score_count);
    if (status) wo_mapped_free(table);
    *result = status ? NULL : table;
    return status;
}

/* Returns the runs in the bucket of `source`, or NULL if the table is damaged. */
static const wo_phrase_run *find_bucket(wo_mapped_file *table, uint64_t source, size_t *count) {
    const uint64_t *fields = table->header.fields;
    size_t bucket = bucket_of(source, (uint32_t)fields[WO_PHRASE_BUCKET_COUNT]);
    const uint32_t *range = wo_mapped_items(
        table, fields[WO_PHRASE_BUCKETS_AT] + bucket * sizeof *range, 2, sizeof *range);
    if (!range) return NULL;
    *count = (size_t)range[1] - range[0];
    return wo_mapped_items(table, fields[WO_PHRASE_RUNS_AT] + range[0] * sizeof(wo_phrase_run),
                           *count, sizeof(wo_phrase_run));
}

static const uint32_t *cells_of(wo_mapped_file *table, wo_phrase_run run) {
    return wo_mapped_items(table, (run.place >> RUN_BITS) * sizeof(uint32_t), cell_count(run),
                           sizeof(uint32_t));
}

wo_phrase_cells wo_phrase_find_records(wo_mapped_file *table, uint64_t source, wo_arena *arena) {
    const wo_phrase_cells none = {0};
    wo_phrase_cells found = none;
    size_t count, matches = 0;
    const wo_phrase_run *runs = find_bucket(table, source, &count);
    for (size_t i = 0; runs && i < count; i++) {
        if (runs[i].source != source) continue;
        found = (wo_phrase_cells){cells_of(table, runs[i]), found.count + cell_count(runs[i])};
        if (!found.items) return none;
        matches++;
    }
    if (matches < 2) return found;
    uint32_t *joined = WO_TAKE(arena, uint32_t, found.count);
    for (size_t i = 0, at = 0; joined && i < count; i++) {
        if (runs[i].source != source) continue;
        memcpy(joined + at, cells_of(table, runs[i]), cell_count(runs[i]) * sizeof *joined);
        at += cell_count(runs[i]);
    }
    return joined ? (wo_phrase_cells){joined, found.count} : none;
}

void wo_phrase_release_records(const wo_mapped_file *table) {
    wo_mapped_release(table, table->header.fields[WO_PHRASE_RUNS_AT]);
}
