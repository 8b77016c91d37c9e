/* Where a line reader gets its bytes. */
#pragma once

#include "core/formats/lines.h"

typedef struct wo_byte_source {
    wo_read_bytes read;
    void (*close)(void *context); /* may be NULL */
    void *context;
} wo_byte_source;

/* Opens a file, which may be gzipped. */
wo_status wo_bytes_of_file(const char *path, wo_byte_source *source, wo_error *error);
/* Reads from `text`, which is not copied and must outlive the source. */
wo_status wo_bytes_of_text(wo_text text, wo_byte_source *source, wo_error *error);
