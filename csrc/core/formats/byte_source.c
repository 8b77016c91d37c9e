#include "core/formats/byte_source.h"

#include <stdlib.h>
#include <zlib.h>

static ptrdiff_t read_file(void *file, char *bytes, size_t capacity, wo_error *error) {
    int size = gzread(file, bytes, (unsigned)capacity), code;
    gzerror(file, &code);
    if (size > 0 || code == Z_OK) return size;
    if (code != Z_ERRNO)
        wo_fail(error, WO_BAD_INPUT, "the gzip stream is cut or damaged; copy the file again");
    return -1;
}

static void close_file(void *file) { gzclose(file); }

wo_status wo_bytes_of_file(const char *path, wo_byte_source *source, wo_error *error) {
    gzFile file = gzopen(path, "rbe");
    if (!file) return wo_fail_errno(error, path, "open the file");
    gzbuffer(file, 1 << 16);
    *source = (wo_byte_source){read_file, close_file, file};
    return WO_OK;
}

static ptrdiff_t read_text(void *context, char *bytes, size_t capacity, wo_error *error) {
    (void)error;
    wo_text *rest = context;
    size_t size = rest->size < capacity ? rest->size : capacity;
    if (!size) return 0;
    memcpy(bytes, rest->data, size);
    *rest = (wo_text){rest->data + size, rest->size - size};
    return (ptrdiff_t)size;
}

wo_status wo_bytes_of_text(wo_text text, wo_byte_source *source, wo_error *error) {
    wo_text *rest = malloc(sizeof *rest);
    if (!rest) return wo_no_memory(error);
    *rest = text;
    *source = (wo_byte_source){read_text, free, rest};
    return WO_OK;
}
