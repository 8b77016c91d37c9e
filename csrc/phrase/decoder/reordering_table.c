/* A record is the key of the target phrase, and then the scores as the line lists them. */
#include "phrase/decoder/reordering_table.h"

#include <math.h>
#include <stdlib.h>

#include "phrase/decoder/table_line.h"

static const wo_mapped_kind KIND = {"reordering table", 1};

enum { KEY_CELLS = 2, MAX_SCORES = 2 * WO_PHRASE_ORIENTATIONS };

static size_t score_count(bool backward, bool forward) {
    return WO_PHRASE_ORIENTATIONS * (size_t)(backward + forward);
}

static size_t record_cells(const wo_phrase_reordering_table *table) {
    return KEY_CELLS + score_count(table->backward, table->forward);
}

static wo_status add_pair(void *context, const wo_text *fields, wo_error *error) {
    wo_phrase_table_writer *writer = context;
    size_t count = writer->fields[WO_PHRASE_SCORE_COUNT];
    float scores[MAX_SCORES];
    WO_TRY(wo_phrase_parse_probabilities(fields[2], scores, count, error));
    uint64_t target = wo_phrase_key(fields[1]);
    uint32_t cells[KEY_CELLS + MAX_SCORES];
    memcpy(cells, &target, sizeof target);
    memcpy(cells + KEY_CELLS, scores, count * sizeof *scores);
    return wo_phrase_put_record(writer, wo_phrase_key(fields[0]), cells, KEY_CELLS + count, error);
}

static wo_status convert(wo_lines *lines, size_t count, const wo_mapped_destination *destination,
                         const wo_progress *progress, wo_mapped_file **file, wo_error *error) {
    wo_phrase_table_writer writer = {.out.destination = destination,
                                     .fields = {[WO_PHRASE_SCORE_COUNT] = count}};
    wo_status status = wo_phrase_read_table_lines(lines, add_pair, &writer, progress, error);
    return wo_phrase_finish_table(&writer, status, &KIND, file, error);
}

/* Takes over `file`. */
static wo_status table_of(wo_mapped_file *file, bool backward, bool forward,
                          wo_phrase_reordering_table **table, wo_error *error) {
    *table = malloc(sizeof **table);
    if (!*table) {
        wo_mapped_free(file);
        return wo_no_memory(error);
    }
    **table = (wo_phrase_reordering_table){file, backward, forward};
    return WO_OK;
}

wo_status wo_phrase_reordering_table_read(wo_lines *lines, bool backward, bool forward,
                                          const wo_progress *progress,
                                          wo_phrase_reordering_table **table, wo_error *error) {
    wo_mapped_file *file;
    WO_TRY(convert(lines, score_count(backward, forward), NULL, progress, &file, error));
    return table_of(file, backward, forward, table, error);
}

wo_status wo_phrase_reordering_table_compile(wo_lines *lines, bool backward, bool forward,
                                             const wo_mapped_destination *destination,
                                             const wo_progress *progress, wo_error *error) {
    return convert(lines, score_count(backward, forward), destination, progress, NULL, error);
}

wo_status wo_phrase_reordering_table_open(const char *path, bool backward, bool forward,
                                          bool lazily, wo_phrase_reordering_table **table,
                                          wo_error *error) {
    wo_mapped_file *file;
    WO_TRY(wo_phrase_open_table(path, &KIND, NULL, score_count(backward, forward), lazily, &file,
                                error));
    return table_of(file, backward, forward, table, error);
}

void wo_phrase_reordering_table_free(wo_phrase_reordering_table *table) {
    if (table) wo_mapped_free(table->file);
    free(table);
}

wo_phrase_reorderings wo_phrase_find_reorderings(const wo_phrase_reordering_table *table,
                                                 uint64_t source, wo_arena *arena) {
    if (!table) return (wo_phrase_reorderings){0};
    wo_phrase_cells records = wo_phrase_find_records(table->file, source, arena);
    size_t count = records.count / record_cells(table);
    wo_map targets = {.capacity = 2};
    while (targets.capacity < 2 * count) targets.capacity *= 2;
    targets.slots = WO_TAKE(arena, wo_map_slot, targets.capacity);
    if (!targets.slots) return (wo_phrase_reorderings){0};
    wo_map_clear(&targets);
    /* Of a pair that is listed twice, the later line counts. */
    for (uint32_t i = 0; i < count; i++) {
        const uint32_t *key = records.items + i * record_cells(table);
        *wo_map_probe(&targets, (uint64_t)key[1] << 32 | key[0]) = (wo_map_slot){key[0], key[1], i};
    }
    return (wo_phrase_reorderings){table, records.items, targets};
}

wo_phrase_orientation_scores wo_phrase_orientation_scores_of(const wo_phrase_reorderings *pairs,
                                                             uint64_t target) {
    wo_phrase_orientation_scores scores = {0};
    uint32_t number = wo_map_get(&pairs->targets, target);
    if (number == WO_ABSENT) return scores;
    const wo_phrase_reordering_table *table = pairs->table;
    const uint32_t *record = pairs->cells + number * record_cells(table);
    if (table->backward) memcpy(scores.backward, record + KEY_CELLS, sizeof scores.backward);
    if (table->forward)
        memcpy(scores.forward, record + record_cells(table) - WO_PHRASE_ORIENTATIONS,
               sizeof scores.forward);
    for (size_t i = 0; i < WO_PHRASE_ORIENTATIONS; i++)
        if (!isfinite(scores.backward[i] + scores.forward[i])) wo_mapped_refuse(table->file);
    return scores;
}
