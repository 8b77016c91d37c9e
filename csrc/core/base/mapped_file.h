/* A compiled file, which is mapped and used in place. It may be too large to read at start-up, so
 * each block of its body has its own checksum, and is checked when it is first used. */
#pragma once

#include "core/base/error.h"
#include "core/base/text.h"

#define WO_MAPPED_BLOCK 4096
#define WO_MAPPED_FIELDS 8
#define WO_MAPPED_HEADER_VERSION 1

/* A file is this header, then the body, then the CRC-32 of each block of the body. */
typedef struct wo_mapped_header {
    char magic[8];
    uint32_t version;
    uint32_t checksum; /* CRC-32 of the rest of the header, and then of the blocks' checksums */
    char kind[24];
    uint32_t kind_version;
    char reserved[12];
    uint64_t body_size;                /* a multiple of 8 */
    uint64_t fields[WO_MAPPED_FIELDS]; /* the kind's own */
} wo_mapped_header;

typedef struct wo_mapped_kind {
    const char *name;
    uint32_t version; /* The one that is written. All earlier ones must open. */
} wo_mapped_kind;

/* Threads may share it. The body may also be one that was made in memory, and needs no checks. */
typedef struct wo_mapped_file {
    const char *body;
    uint8_t *checked; /* whether each block has passed; NULL for a body made in memory */
    bool damaged;
    wo_mapped_header header;
    /* A checksum does not make a block trustworthy. If this is set, it must pass too. */
    bool (*is_sound)(const void *owner, const char *begin, const char *end);
    const void *owner;
    char *path;
    int descriptor;
    int64_t modified;
} wo_mapped_file;

/* The first bytes of every compiled file. */
#define WO_MAPPED_MAGIC "\x89WORDMAP"

wo_status wo_mapped_open(const char *path, const wo_mapped_kind *kind, wo_mapped_file **file,
                         wo_error *error);
void wo_mapped_free(wo_mapped_file *file);

/* Checks `size` bytes at `start`, which lie in the body. Returns false if they are damaged. */
bool wo_mapped_check(wo_mapped_file *file, const void *start, size_t size);
/* Returns `count` items at `offset` in the body once they are checked, or NULL if they are damaged
 * or are not all in it. */
const void *wo_mapped_items(wo_mapped_file *file, uint64_t offset, uint64_t count,
                            size_t item_size);
/* Records that the content is unsound, and returns false. */
bool wo_mapped_refuse(wo_mapped_file *file);
/* Fails if any damage has been met, or if the file has been written to since it was opened. Nothing
 * that was computed from a file may be used until this has passed. `file` may be NULL. */
wo_status wo_mapped_status(const wo_mapped_file *file, wo_error *error);
/* Drops the pages of the first `size` bytes of the body from this process, if they are many. They
 * stay in the system's cache. */
void wo_mapped_release(const wo_mapped_file *file, uint64_t size);

uint32_t wo_mapped_header_checksum(const wo_mapped_header *header, const uint32_t *checksums);

static inline size_t wo_mapped_block_count(uint64_t body_size) {
    return (body_size + WO_MAPPED_BLOCK - 1) / WO_MAPPED_BLOCK;
}

/* This is a quick wo_mapped_check for an item within one block of a file. */
static inline bool wo_mapped_has(wo_mapped_file *file, const void *item) {
    size_t block = (size_t)((const char *)item - file->body) / WO_MAPPED_BLOCK;
    return __builtin_expect(__atomic_load_n(&file->checked[block], __ATOMIC_RELAXED), 1) ||
           wo_mapped_check(file, item, 1);
}
