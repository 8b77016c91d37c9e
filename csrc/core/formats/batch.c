#include "core/formats/batch.h"

#include <stdlib.h>

#include "core/base/array.h"
#include "core/formats/links.h"
#include "core/formats/sentence.h"

wo_batch *wo_batch_new(const char *name, size_t preceding) {
    wo_batch *batch = calloc(1, sizeof *batch);
    if (!batch) return NULL;
    batch->preceding = preceding;
    batch->name = wo_arena_string(&batch->arena, wo_text_of(name));
    if (batch->name) return batch;
    wo_batch_free(batch);
    return NULL;
}

void wo_batch_free(wo_batch *batch) {
    if (!batch) return;
    wo_arena_free(&batch->arena);
    free(batch->records);
    free(batch);
}

wo_status wo_batch_append(wo_batch *batch, wo_record record, wo_error *error) {
    if (batch->arena.failed ||
        (batch->count == batch->capacity &&
         !wo_grow(&batch->records, &batch->capacity, batch->count + 1, sizeof record)))
        return wo_no_memory(error);
    batch->records[batch->count++] = record;
    return WO_OK;
}

static const char *const *copy_column(wo_arena *arena, const char *strings, size_t length) {
    const char **column = strings ? WO_TAKE(arena, const char *, length) : NULL;
    for (size_t i = 0; column && i < length; i++) {
        wo_text string = wo_text_of(strings);
        column[i] = wo_arena_string(arena, string);
        strings += string.size + 1;
    }
    return column;
}

wo_status wo_batch_add(wo_batch *batch, size_t length, const char *words, const char *tags,
                       const char *classes, const char *relations, const int32_t *heads,
                       const char *conll, wo_error *error) {
    wo_arena *arena = &batch->arena;
    wo_record record = {.sentence = {.length = length,
                                     .words = copy_column(arena, words, length),
                                     .tags = copy_column(arena, tags, length),
                                     .classes = copy_column(arena, classes, length),
                                     .relations = copy_column(arena, relations, length)},
                        .conll = conll ? wo_arena_string(arena, wo_text_of(conll)) : NULL};
    int32_t *own_heads = heads ? WO_TAKE(arena, int32_t, length) : NULL;
    if (own_heads) record.sentence.heads = memcpy(own_heads, heads, length * sizeof *heads);
    WO_TRY(wo_batch_append(batch, record, error));
    size_t bad_word;
    if (heads && wo_check_tree(heads, length, &bad_word, error))
        return wo_batch_locate(batch, batch->count - 1, WO_BAD_INPUT, error);
    return WO_OK;
}

wo_status wo_batch_set_links(wo_batch *batch, size_t index, const wo_link *links, size_t count,
                             wo_error *error) {
    wo_record *record = &batch->records[index];
    if (wo_check_links(links, count, record->sentence.length, error))
        return wo_batch_locate(batch, index, WO_BAD_INPUT, error);
    wo_link *copy = WO_TAKE(&batch->arena, wo_link, count);
    if (!copy) return wo_no_memory(error);
    if (count) memcpy(copy, links, count * sizeof *links);
    record->links = copy;
    record->link_count = wo_sort_links(copy, count);
    return WO_OK;
}

wo_status wo_batch_locate(const wo_batch *batch, size_t index, wo_status status, wo_error *error) {
    const wo_record *record = &batch->records[index];
    size_t number = batch->preceding + index + 1;
    if (!record->line) return wo_locate(error, status, "sentence %zu", number);
    if (!record->conll) return wo_locate(error, status, "%s:%zu", batch->name, record->line);
    return wo_locate(error, status, "%s:%zu: sentence %zu", batch->name, record->line, number);
}
