/* This declares an array that grows. A zeroed one is empty, and free(array.items) frees it. */
#pragma once

#include <stdbool.h>
#include <stddef.h>

#define WO_ARRAY(type)                                                                             \
    struct {                                                                                       \
        type *items;                                                                               \
        size_t count, capacity;                                                                    \
    }

/* Makes room for `extra` more items. It gives false when memory runs out. */
#define WO_RESERVE(array, extra)                                                                   \
    ((array).count + (extra) <= (array).capacity ||                                                \
     wo_grow(&(array).items, &(array).capacity, (array).count + (extra), sizeof *(array).items))

/* Appends an item. It gives false when memory runs out. */
#define WO_PUSH(array, ...)                                                                        \
    (WO_RESERVE(array, 1) && ((array).items[(array).count] = (__VA_ARGS__), (array).count++, true))

/* Reallocates an array to hold at least `needed` items. `items` is the address of the array's
 * pointer. Returns false, with the array unchanged, when memory runs out. */
bool wo_grow(void *items, size_t *capacity, size_t needed, size_t item_size);
