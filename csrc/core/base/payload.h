/* The binary encoding of models: little-endian numbers, and aligned arrays that are used in place.
 * Each wo_store_ call has a wo_load_ call that reads it back. */
#pragma once

#include "core/base/buffer.h"

#if __BYTE_ORDER__ != __ORDER_LITTLE_ENDIAN__
#error "model files are used in place, which needs a little-endian machine"
#endif

void wo_store_u64(wo_buffer *payload, uint64_t value);
void wo_store_f64(wo_buffer *payload, double value);
void wo_store_array(wo_buffer *payload, const void *items, size_t count, size_t item_size);

/* Reading past the end sets `failed` and gives zeros and empty arrays: test it once at the end.
 * A checksum does not make a payload trustworthy, so check every stored index before use. */
typedef struct wo_cursor {
    const char *data;
    size_t size, offset;
    bool failed;
} wo_cursor;

uint64_t wo_load_u64(wo_cursor *cursor);
double wo_load_f64(wo_cursor *cursor);
/* Returns the next array, which points into the payload and starts on a cache line, and stores its
 * length in `count`. */
const void *wo_load_array(wo_cursor *cursor, size_t *count, size_t item_size);
