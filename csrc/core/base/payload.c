#include "core/base/payload.h"

enum { ALIGNMENT = 64 };

static size_t padding_after(size_t offset) { return -offset % ALIGNMENT; }

void wo_store_u64(wo_buffer *payload, uint64_t value) { wo_put(payload, &value, sizeof value); }

void wo_store_f64(wo_buffer *payload, double value) { wo_put(payload, &value, sizeof value); }

void wo_store_array(wo_buffer *payload, const void *items, size_t count, size_t item_size) {
    static const char zeros[ALIGNMENT];
    wo_store_u64(payload, count);
    wo_put(payload, zeros, padding_after(payload->size));
    wo_put(payload, items, count * item_size);
}

static const void *advance(wo_cursor *cursor, size_t count, size_t item_size) {
    if (count > (cursor->size - cursor->offset) / item_size) cursor->failed = true;
    if (cursor->failed) return NULL;
    const char *start = cursor->data + cursor->offset;
    cursor->offset += count * item_size;
    return start;
}

uint64_t wo_load_u64(wo_cursor *cursor) {
    uint64_t value = 0;
    const void *bytes = advance(cursor, 1, sizeof value);
    if (bytes) memcpy(&value, bytes, sizeof value);
    return value;
}

double wo_load_f64(wo_cursor *cursor) {
    uint64_t bits = wo_load_u64(cursor);
    double value;
    memcpy(&value, &bits, sizeof value);
    return value;
}

const void *wo_load_array(wo_cursor *cursor, size_t *count, size_t item_size) {
    *count = wo_load_u64(cursor);
    advance(cursor, padding_after(cursor->offset), 1);
    const void *items = advance(cursor, *count, item_size);
    if (!items) *count = 0;
    return items;
}
