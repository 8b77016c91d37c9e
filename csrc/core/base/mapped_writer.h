/* Writing a compiled file as a stream, or making its body in memory. */
#pragma once

#include "core/base/buffer.h"
#include "core/base/mapped_file.h"

/* An empty file that is open for writing. */
typedef struct wo_mapped_destination {
    int descriptor;
    const char *name; /* for messages */
} wo_mapped_destination;

/* A zeroed writer makes a body in memory. With a `destination`, it holds little at a time. */
typedef struct wo_mapped_writer {
    const wo_mapped_destination *destination;
    uint64_t size; /* of the body so far */
    wo_buffer pending, checksums;
    int fault; /* the errno of the first failure, or 0 */
} wo_mapped_writer;

/* Appends to the body. A failure sets `fault`, and is reported by wo_mapped_finish. */
void wo_mapped_put(wo_mapped_writer *writer, const void *bytes, size_t size);
/* Appends a buffer, which may have failed, and frees it. */
void wo_mapped_put_buffer(wo_mapped_writer *writer, wo_buffer *buffer);
/* Pads the body to a cache line, and returns its size. */
uint64_t wo_mapped_align(wo_mapped_writer *writer);

/* Frees the writer, after completing its file if `status`, that of the work so far, is WO_OK. A
 * body in memory becomes `*file`. Returns the writer's own failure, or else `status`. */
wo_status wo_mapped_finish(wo_mapped_writer *writer, wo_status status, const wo_mapped_kind *kind,
                           const uint64_t *fields, wo_mapped_file **file, wo_error *error);
