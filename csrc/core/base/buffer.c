#include "core/base/buffer.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include "core/base/array.h"

char *wo_buffer_extend(wo_buffer *buffer, size_t size) {
    size_t needed = buffer->size + size;
    if ((needed > buffer->capacity || !buffer->data) &&
        !wo_grow(&buffer->data, &buffer->capacity, needed, 1)) {
        buffer->failed = true;
        return NULL;
    }
    buffer->size = needed;
    return buffer->data + needed - size;
}

void wo_buffer_free(wo_buffer *buffer) {
    free(buffer->data);
    *buffer = (wo_buffer){0};
}

void wo_put(wo_buffer *buffer, const void *bytes, size_t size) {
    char *room = wo_buffer_extend(buffer, size);
    if (room && size) memcpy(room, bytes, size);
}

/* Writes digits / 10^decimals. */
static void put_scaled(wo_buffer *buffer, bool negative, uint64_t digits, int decimals) {
    char text[32], *end = text + sizeof text, *at = end;
    do {
        *--at = (char)('0' + digits % 10);
        digits /= 10;
        if (--decimals == 0) *--at = '.';
    } while (digits || decimals >= 0);
    if (negative) *--at = '-';
    wo_put(buffer, at, (size_t)(end - at));
}

void wo_put_integer(wo_buffer *buffer, int64_t value) {
    put_scaled(buffer, value < 0, value < 0 ? -(uint64_t)value : (uint64_t)value, 0);
}

void wo_put_decimal(wo_buffer *buffer, double value, int decimals) {
    static const double scale[] = {1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9};
    double scaled = fabs(value) * scale[decimals] + 0.5;
    if (!(scaled < 1e18)) {
        char text[320];
        wo_put(buffer, text, (size_t)snprintf(text, sizeof text, "%.0f", value));
        return;
    }
    uint64_t digits = (uint64_t)scaled;
    for (; decimals && digits % 10 == 0; decimals--) digits /= 10;
    put_scaled(buffer, value < 0 && digits, digits, decimals);
}
