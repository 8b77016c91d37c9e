#include "phrase/decoder/phrase_table.h"

#include <math.h>
#include <stdlib.h>

#include "core/formats/links.h"
#include "phrase/decoder/table_line.h"

enum { SOURCE, TARGET, SCORES, LINKS, COUNTS, SPARSE_SCORES };

static wo_status parse_links(const wo_text *fields, size_t source_length, wo_arena *arena,
                             wo_phrase_table_entry *pair, wo_error *error) {
    size_t target_length = wo_count_tokens(fields[TARGET]), count = 0;
    /* A link and the space after it take four bytes or more. */
    wo_link *links = WO_TAKE(arena, wo_link, (fields[LINKS].size + 1) / 4);
    if (!links) return wo_no_memory(error);
    for (wo_text rest = fields[LINKS], item; wo_next_item(&rest, &item);) {
        wo_link link;
        if (!wo_parse_link(item, &link) || (size_t)link.source >= source_length ||
            (size_t)link.target >= target_length)
            return wo_fail(error, WO_BAD_INPUT,
                           "'%.*s' is not a link between %zu source and %zu target words; the "
                           "fourth field holds pairs such as 0-1, counted from 0",
                           WO_QUOTE(item), source_length, target_length);
        links[count++] = link;
    }
    pair->links = links;
    pair->link_count = (uint32_t)wo_sort_links(links, count);
    return WO_OK;
}

/* The field holds the counts of the target phrase, the source phrase and the pair. */
static float joint_count(wo_text field) {
    wo_text item;
    for (size_t i = 0; i < 3; i++) wo_next_item(&field, &item);
    float count;
    return wo_parse_float(item, &count) ? count : INFINITY;
}

static bool index_by_source(wo_phrase_table *table, wo_text source, wo_phrase_table_entry *pair) {
    uint32_t *index =
        wo_map_insert(&table->sources, wo_phrase_key(source), (uint32_t)table->latest.count);
    if (!index) return false;
    bool is_new_source = *index == table->latest.count;
    if (is_new_source && !WO_PUSH(table->latest, NULL)) return false;
    pair->earlier = table->latest.items[*index];
    table->latest.items[*index] = pair;
    return true;
}

static wo_status add_pair(void *context, const wo_text *fields, wo_error *error) {
    wo_phrase_table *table = context;
    if (fields[SPARSE_SCORES].size)
        return wo_fail(error, WO_BAD_INPUT,
                       "sparse features are not supported; empty the sixth field, or use Moses");
    wo_phrase_table_entry *pair =
        wo_arena_take(&table->arena, 1, sizeof *pair + table->score_count * sizeof(float));
    const char *target = wo_arena_string(&table->arena, fields[TARGET]);
    if (table->arena.failed) return wo_no_memory(error);
    *pair = (wo_phrase_table_entry){.target = target,
                                    .target_size = (uint32_t)fields[TARGET].size,
                                    .count = joint_count(fields[COUNTS])};
    size_t length = wo_count_tokens(fields[SOURCE]);
    WO_TRY(wo_phrase_parse_probabilities(fields[SCORES], pair->scores, table->score_count, error));
    WO_TRY(parse_links(fields, length, &table->arena, pair, error));
    if (length > table->longest_source) table->longest_source = length;
    table->has_links |= pair->link_count > 0;
    return index_by_source(table, fields[SOURCE], pair) ? WO_OK : wo_no_memory(error);
}

wo_status wo_phrase_table_read(wo_lines *lines, size_t score_count, const wo_progress *progress,
                               wo_phrase_table **result, wo_error *error) {
    wo_phrase_table *table = calloc(1, sizeof *table);
    if (!table) return wo_no_memory(error);
    table->score_count = score_count;
    wo_status status = wo_phrase_read_table_lines(lines, add_pair, table, progress, error);
    if (status) wo_phrase_table_free(table);
    *result = status ? NULL : table;
    return status;
}

void wo_phrase_table_free(wo_phrase_table *table) {
    if (!table) return;
    wo_map_free(&table->sources);
    free(table->latest.items);
    wo_arena_free(&table->arena);
    free(table);
}

bool wo_phrase_table_has_links(const wo_phrase_table *table) { return table->has_links; }
