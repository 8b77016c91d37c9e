#include "phrase/extraction/bins.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { CHUNK_ITEMS = 1024, CHUNK_BYTES = CHUNK_ITEMS * sizeof(wo_phrase_occurrence) };

/* Writes a chunk to its place in the file, or reads it from there. */
static wo_status transfer(const wo_phrase_bin_store *store, bool writes, void *items, size_t place,
                          wo_error *error) {
    for (size_t done = 0; done < CHUNK_BYTES;) {
        char *rest = (char *)items + done;
        off_t offset = (off_t)(place * CHUNK_BYTES + done);
        errno = EIO;
        ssize_t moved = writes ? pwrite(store->descriptor, rest, CHUNK_BYTES - done, offset)
                               : pread(store->descriptor, rest, CHUNK_BYTES - done, offset);
        if (moved > 0)
            done += (size_t)moved;
        else if (errno != EINTR)
            return wo_fail_errno(error, "the tables' folder",
                                 "keep a temporary file of phrase pairs there");
    }
    return WO_OK;
}

static void drop_items(wo_phrase_bin_store *store, wo_phrase_chunk *chunk) {
    free(chunk->items);
    chunk->items = NULL;
    store->held -= CHUNK_BYTES;
}

static wo_status spill(wo_phrase_bin_store *store, wo_phrase_chunk *chunk, wo_error *error) {
    if (store->free_places.count)
        chunk->place = store->free_places.items[--store->free_places.count];
    else
        chunk->place = store->place_count++;
    WO_TRY(transfer(store, true, chunk->items, chunk->place, error));
    drop_items(store, chunk);
    return WO_OK;
}

wo_status wo_phrase_add_to_bin(wo_phrase_bin_store *store, wo_phrase_bin *bin,
                               wo_phrase_occurrence occurrence, wo_error *error) {
    if (bin->count % CHUNK_ITEMS == 0) {
        if (!WO_PUSH(bin->chunks, (wo_phrase_chunk){.items = malloc(CHUNK_BYTES)}) ||
            !bin->chunks.items[bin->chunks.count - 1].items)
            return wo_no_memory(error);
        store->held += CHUNK_BYTES;
    }
    wo_phrase_chunk *last = &bin->chunks.items[bin->chunks.count - 1];
    last->items[bin->count++ % CHUNK_ITEMS] = occurrence;
    bool spills = bin->count % CHUNK_ITEMS == 0 && store->memory && store->held > store->memory;
    return spills ? spill(store, last, error) : WO_OK;
}

wo_status wo_phrase_take_bin(wo_phrase_bin_store *store, wo_phrase_bin *bin,
                             wo_phrase_occurrence_list *list, wo_error *error) {
    list->count = 0;
    if (!WO_RESERVE(*list, bin->chunks.count * CHUNK_ITEMS) ||
        !WO_RESERVE(store->free_places, bin->chunks.count))
        return wo_no_memory(error);
    for (size_t i = 0; i < bin->chunks.count; i++) {
        wo_phrase_chunk *chunk = &bin->chunks.items[i];
        if (chunk->items) {
            memcpy(list->items + i * CHUNK_ITEMS, chunk->items, CHUNK_BYTES);
            drop_items(store, chunk);
        } else {
            WO_TRY(transfer(store, false, list->items + i * CHUNK_ITEMS, chunk->place, error));
            store->free_places.items[store->free_places.count++] = chunk->place;
        }
    }
    list->count = bin->count;
    bin->count = bin->chunks.count = 0;
    return WO_OK;
}

void wo_phrase_free_bin(wo_phrase_bin *bin) {
    for (size_t i = 0; i < bin->chunks.count; i++) free(bin->chunks.items[i].items);
    free(bin->chunks.items);
}
