#include "core/formats/packed_batch.h"

#include "core/base/payload.h"

/* Strings go one after another with their NULs. An absent column has none. */
static void store_strings(wo_buffer *out, wo_buffer *joined, const char *const *strings,
                          size_t count) {
    joined->size = 0;
    for (size_t i = 0; strings && i < count; i++)
        wo_put(joined, strings[i], strlen(strings[i]) + 1);
    wo_store_array(out, joined->data, joined->size, 1);
}

void wo_pack_batch(wo_buffer *out, const wo_batch *batch) {
    wo_buffer joined = {0};
    store_strings(out, &joined, &batch->name, 1);
    wo_store_u64(out, batch->preceding);
    for (size_t i = 0; i < batch->count; i++) {
        const wo_record *record = &batch->records[i];
        const wo_sentence *sentence = &record->sentence;
        const char *const *columns[] = {sentence->words, sentence->tags, sentence->classes,
                                        sentence->relations};
        wo_store_u64(out, record->line);
        wo_store_u64(out, sentence->length);
        for (size_t c = 0; c < 4; c++) store_strings(out, &joined, columns[c], sentence->length);
        store_strings(out, &joined, record->conll ? &record->conll : NULL, 1);
        wo_store_array(out, sentence->heads, sentence->heads ? sentence->length : 0,
                       sizeof(int32_t));
        wo_store_array(out, record->links, record->link_count, sizeof(wo_link));
    }
    out->failed |= joined.failed;
    wo_buffer_free(&joined);
}

static const char *load_strings(wo_cursor *in, size_t count) {
    size_t size, ends = 0;
    const char *strings = wo_load_array(in, &size, 1);
    for (size_t i = 0; i < size; i++) ends += !strings[i];
    in->failed |= size && (ends != count || strings[size - 1]);
    return size ? strings : NULL;
}

static wo_status unpack_record(wo_cursor *in, wo_batch *batch, wo_error *error) {
    size_t line = wo_load_u64(in), length = wo_load_u64(in), head_count, link_count;
    const char *columns[4];
    for (size_t c = 0; c < 4; c++) columns[c] = load_strings(in, length);
    const char *conll = load_strings(in, 1);
    const int32_t *heads = wo_load_array(in, &head_count, sizeof *heads);
    const wo_link *links = wo_load_array(in, &link_count, sizeof *links);
    in->failed |= (length && !columns[0]) || (head_count && head_count != length);
    if (in->failed) return WO_OK;
    WO_TRY(wo_batch_add(batch, length, columns[0], columns[1], columns[2], columns[3],
                        head_count ? heads : NULL, conll, error));
    batch->records[batch->count - 1].line = line;
    return wo_batch_set_links(batch, batch->count - 1, links, link_count, error);
}

wo_status wo_unpack_batch(const char *bytes, size_t size, wo_batch *batch, wo_error *error) {
    wo_cursor in = {.data = bytes, .size = size};
    const char *name = load_strings(&in, 1);
    batch->preceding = wo_load_u64(&in);
    if (name && !in.failed) batch->name = wo_arena_string(&batch->arena, wo_text_of(name));
    while (!in.failed && in.offset < size) WO_TRY(unpack_record(&in, batch, error));
    if (!in.failed) return WO_OK;
    return wo_fail(error, WO_BAD_INPUT,
                   "a shard arrived damaged; install the same wordorder on every machine");
}
