/* A buffer collects bytes as they are written. A zeroed buffer is empty. A failed write sets
 * `failed` for good, so test it once at the end. */
#pragma once

#include "core/base/text.h"

typedef struct wo_buffer {
    char *data;
    size_t size, capacity;
    bool failed;
} wo_buffer;

/* Lengthens the buffer and returns the new bytes for the caller to fill, or NULL on failure. */
char *wo_buffer_extend(wo_buffer *buffer, size_t size);
void wo_buffer_free(wo_buffer *buffer);

void wo_put(wo_buffer *buffer, const void *bytes, size_t size);
void wo_put_integer(wo_buffer *buffer, int64_t value);
/* Writes a number with at most `decimals` (0 to 9) places and no trailing zeros, whatever the
 * locale. */
void wo_put_decimal(wo_buffer *buffer, double value, int decimals);

static inline void wo_put_char(wo_buffer *buffer, char c) {
    if (buffer->size < buffer->capacity)
        buffer->data[buffer->size++] = c;
    else
        wo_put(buffer, &c, 1);
}

static inline void wo_put_text(wo_buffer *buffer, wo_text text) {
    wo_put(buffer, text.data, text.size);
}

static inline void wo_put_string(wo_buffer *buffer, const char *string) {
    wo_put(buffer, string, strlen(string));
}
