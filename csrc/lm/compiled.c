/* The body starts with a payload that holds the words, and is checked on opening. The contexts, the
 * hash table and the filter follow it, each on a cache line. */
#include "lm/compiled.h"

#include <stdlib.h>

static const wo_mapped_kind KIND = {"language model", 1};

/* The header's fields. Probing for an absent n-gram ends at a free slot, so one is named. */
enum { CONTEXTS_AT, CONTEXT_COUNT, NGRAMS_AT, SLOT_COUNT, FILTER_AT, FILTER_SIZE, FREE_SLOT };

static void put_words(wo_mapped_writer *writer, const wo_lm *lm) {
    wo_buffer payload = {0};
    wo_store_u64(&payload, lm->order);
    wo_store_u64(&payload, lm->begin);
    wo_store_u64(&payload, lm->end);
    wo_store_array(&payload, lm->unigrams, lm->word_count, sizeof *lm->unigrams);
    wo_store_map(&payload, &lm->words);
    wo_mapped_put_buffer(writer, &payload);
}

wo_status wo_lm_compile(wo_lines *lines, const wo_mapped_destination *destination,
                        const wo_progress *progress, wo_error *error) {
    wo_lm *lm;
    WO_TRY(wo_lm_read_arpa(lines, progress, &lm, error));
    wo_mapped_writer writer = {.destination = destination};
    uint64_t fields[WO_MAPPED_FIELDS] = {[CONTEXT_COUNT] = lm->context_count,
                                         [SLOT_COUNT] = lm->slot_count,
                                         [FILTER_SIZE] = lm->filter_mask / 8 + 1};
    while (lm->ngrams[fields[FREE_SLOT]].context) fields[FREE_SLOT]++;
    put_words(&writer, lm);
    fields[CONTEXTS_AT] = wo_mapped_align(&writer);
    wo_mapped_put(&writer, lm->contexts, lm->context_count * sizeof *lm->contexts);
    fields[NGRAMS_AT] = wo_mapped_align(&writer);
    wo_mapped_put(&writer, lm->ngrams, lm->slot_count * sizeof *lm->ngrams);
    fields[FILTER_AT] = wo_mapped_align(&writer);
    wo_mapped_put(&writer, lm->filter, fields[FILTER_SIZE]);
    wo_lm_free(lm);
    return wo_mapped_finish(&writer, WO_OK, &KIND, fields, NULL, error);
}

/* Returns how many of an array's `count` items start before `place`. */
static size_t items_before(const char *place, const void *items, size_t count, size_t item_size) {
    size_t before =
        place < (const char *)items ? 0 : (size_t)(place - (const char *)items) / item_size;
    return before < count ? before : count;
}

static bool is_sound(const void *owner, const char *begin, const char *end) {
    const wo_lm *lm = owner;
    size_t contexts = lm->context_count, slots = lm->slot_count;
    return wo_lm_has_valid_contexts(
               lm, items_before(begin, lm->contexts, contexts, sizeof *lm->contexts),
               items_before(end, lm->contexts, contexts, sizeof *lm->contexts)) &&
           wo_lm_has_valid_slots(lm, items_before(begin, lm->ngrams, slots, sizeof *lm->ngrams),
                                 items_before(end, lm->ngrams, slots, sizeof *lm->ngrams));
}

/* Returns an unchecked array, or NULL if it is not in the body. Its alignment keeps each item
 * within one block. */
static void *array_at(const wo_mapped_file *file, uint64_t offset, uint64_t count,
                      size_t item_size) {
    uint64_t size = file->header.body_size;
    bool fits = offset % item_size == 0 && offset <= size && count <= (size - offset) / item_size;
    return fits ? (char *)file->body + offset : NULL;
}

static bool view_tables(wo_lm *lm) {
    const uint64_t *fields = lm->file->header.fields;
    uint64_t filter_size = fields[FILTER_SIZE];
    lm->context_count = fields[CONTEXT_COUNT];
    lm->slot_count = fields[SLOT_COUNT];
    lm->filter_mask = (uint32_t)(8 * filter_size - 1);
    lm->contexts = array_at(lm->file, fields[CONTEXTS_AT], lm->context_count, sizeof *lm->contexts);
    lm->ngrams = array_at(lm->file, fields[NGRAMS_AT], lm->slot_count, sizeof *lm->ngrams);
    lm->filter = array_at(lm->file, fields[FILTER_AT], filter_size, 1);
    lm->file->is_sound = is_sound;
    lm->file->owner = lm;
    if (!lm->contexts || !lm->ngrams || !lm->filter || !filter_size ||
        fields[FREE_SLOT] >= lm->slot_count)
        return false;
    const wo_lm_ngram *free_slot = &lm->ngrams[fields[FREE_SLOT]];
    return wo_mapped_has(lm->file, free_slot) && !free_slot->context;
}

static bool view_words(wo_lm *lm) {
    wo_cursor cursor = {lm->file->body, .size = lm->file->header.fields[CONTEXTS_AT]};
    if (!wo_mapped_check(lm->file, cursor.data, cursor.size)) return false;
    lm->order = wo_load_u64(&cursor);
    lm->begin = (wo_lm_state)wo_load_u64(&cursor);
    lm->end = (uint32_t)wo_load_u64(&cursor);
    lm->unigrams = (wo_lm_arc *)wo_load_array(&cursor, &lm->word_count, sizeof *lm->unigrams);
    lm->words = wo_load_map(&cursor, (uint32_t)lm->word_count);
    return !cursor.failed && wo_lm_has_valid_words(lm);
}

wo_status wo_lm_open(const char *path, bool lazily, wo_lm **result, wo_error *error) {
    wo_lm *lm = calloc(1, sizeof *lm);
    if (!lm) return wo_no_memory(error);
    wo_status status = wo_mapped_open(path, &KIND, &lm->file, error);
    if (!status) {
        if (!view_tables(lm) || !view_words(lm))
            wo_mapped_refuse(lm->file);
        else if (lazily)
            lm->unchecked = lm->file;
        else
            wo_mapped_check(lm->file, lm->file->body, lm->file->header.body_size);
        status = wo_mapped_status(lm->file, error);
    }
    if (status) wo_lm_free(lm);
    *result = status ? NULL : lm;
    return status;
}
