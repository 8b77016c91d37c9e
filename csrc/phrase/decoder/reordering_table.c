#include "phrase/decoder/reordering_table.h"

#include <stdlib.h>

#include "core/base/array.h"
#include "core/base/map.h"
#include "phrase/decoder/table_line.h"

struct wo_phrase_reordering_table {
    wo_map pairs; /* from a phrase pair's key to an index of `scores` */
    WO_ARRAY(wo_phrase_orientation_scores) scores;
    bool backward, forward;
};

static wo_status add_pair(void *context, const wo_text *fields, wo_error *error) {
    wo_phrase_reordering_table *table = context;
    float listed[2 * WO_PHRASE_ORIENTATIONS];
    size_t count = WO_PHRASE_ORIENTATIONS * (size_t)(table->backward + table->forward);
    WO_TRY(wo_phrase_parse_probabilities(fields[2], listed, count, error));
    wo_phrase_orientation_scores scores = {0};
    if (table->backward) memcpy(scores.backward, listed, sizeof scores.backward);
    if (table->forward)
        memcpy(scores.forward, listed + count - WO_PHRASE_ORIENTATIONS, sizeof scores.forward);
    uint64_t key = wo_hash_pair(wo_phrase_key(fields[0]), wo_phrase_key(fields[1]));
    uint32_t *index = wo_map_insert(&table->pairs, key, 0);
    if (!index || !WO_PUSH(table->scores, scores)) return wo_no_memory(error);
    *index = (uint32_t)table->scores.count - 1;
    return WO_OK;
}

wo_status wo_phrase_reordering_table_read(wo_lines *lines, bool backward, bool forward,
                                          const wo_progress *progress,
                                          wo_phrase_reordering_table **result, wo_error *error) {
    wo_phrase_reordering_table *table = malloc(sizeof *table);
    if (!table) return wo_no_memory(error);
    *table = (wo_phrase_reordering_table){.backward = backward, .forward = forward};
    wo_status status = wo_phrase_read_table_lines(lines, add_pair, table, progress, error);
    if (status) wo_phrase_reordering_table_free(table);
    *result = status ? NULL : table;
    return status;
}

void wo_phrase_reordering_table_free(wo_phrase_reordering_table *table) {
    if (!table) return;
    wo_map_free(&table->pairs);
    free(table->scores.items);
    free(table);
}

wo_phrase_orientation_scores
wo_phrase_orientation_scores_of(const wo_phrase_reordering_table *table, uint64_t source,
                                uint64_t target) {
    uint32_t index = table ? wo_map_get(&table->pairs, wo_hash_pair(source, target)) : WO_ABSENT;
    return index == WO_ABSENT ? (wo_phrase_orientation_scores){0} : table->scores.items[index];
}
