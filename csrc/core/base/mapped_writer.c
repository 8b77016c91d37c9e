#include "core/base/mapped_writer.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>
#include <zlib.h>

enum { WRITTEN_AT_ONCE = 64 * WO_MAPPED_BLOCK, CACHE_LINE = 64 };

static void write_at(wo_mapped_writer *writer, const char *bytes, size_t size, uint64_t offset) {
    for (size_t done = 0; done < size && !writer->fault;) {
        ssize_t written = pwrite(writer->destination->descriptor, bytes + done, size - done,
                                 (off_t)(offset + done));
        if (written >= 0)
            done += (size_t)written;
        else if (errno != EINTR)
            writer->fault = errno;
    }
}

static void flush(wo_mapped_writer *writer) {
    wo_buffer *pending = &writer->pending;
    for (size_t at = 0; at < pending->size; at += WO_MAPPED_BLOCK) {
        size_t size = pending->size - at < WO_MAPPED_BLOCK ? pending->size - at : WO_MAPPED_BLOCK;
        uint32_t checksum = (uint32_t)crc32_z(0, (const Bytef *)pending->data + at, size);
        wo_put(&writer->checksums, &checksum, sizeof checksum);
    }
    if (writer->checksums.failed) writer->fault = ENOMEM;
    write_at(writer, pending->data, pending->size,
             sizeof(wo_mapped_header) + writer->size - pending->size);
    pending->size = 0;
}

void wo_mapped_put(wo_mapped_writer *writer, const void *bytes, size_t size) {
    for (size_t done = 0, part; done < size && !writer->fault; done += part) {
        size_t room = writer->destination ? WRITTEN_AT_ONCE - writer->pending.size : SIZE_MAX;
        part = size - done < room ? size - done : room;
        wo_put(&writer->pending, (const char *)bytes + done, part);
        writer->size += part;
        if (writer->pending.failed)
            writer->fault = ENOMEM;
        else if (part == room)
            flush(writer);
    }
}

void wo_mapped_put_buffer(wo_mapped_writer *writer, wo_buffer *buffer) {
    if (buffer->failed) writer->fault = ENOMEM;
    wo_mapped_put(writer, buffer->data, buffer->size);
    wo_buffer_free(buffer);
}

uint64_t wo_mapped_align(wo_mapped_writer *writer) {
    static const char zeros[CACHE_LINE];
    wo_mapped_put(writer, zeros, -writer->size % CACHE_LINE);
    return writer->size;
}

static void complete_file(wo_mapped_writer *writer, wo_mapped_header *header) {
    flush(writer);
    if (writer->fault) return;
    header->checksum = wo_mapped_header_checksum(header, (const uint32_t *)writer->checksums.data);
    write_at(writer, writer->checksums.data, writer->checksums.size, sizeof *header + writer->size);
    write_at(writer, (const char *)header, sizeof *header, 0);
}

static void complete_in_memory(wo_mapped_writer *writer, const wo_mapped_header *header,
                               wo_mapped_file **file) {
    *file = malloc(sizeof **file);
    if (!*file) {
        writer->fault = ENOMEM;
        return;
    }
    **file = (wo_mapped_file){writer->pending.data, .header = *header, .descriptor = -1};
    writer->pending = (wo_buffer){0};
}

wo_status wo_mapped_finish(wo_mapped_writer *writer, wo_status status, const wo_mapped_kind *kind,
                           const uint64_t *fields, wo_mapped_file **file, wo_error *error) {
    wo_mapped_header header = {.version = WO_MAPPED_HEADER_VERSION,
                               .kind_version = kind->version,
                               .body_size = wo_mapped_align(writer)};
    memcpy(header.magic, WO_MAPPED_MAGIC, sizeof header.magic);
    snprintf(header.kind, sizeof header.kind, "%s", kind->name);
    memcpy(header.fields, fields, sizeof header.fields);
    if (!status && !writer->fault) {
        if (writer->destination)
            complete_file(writer, &header);
        else
            complete_in_memory(writer, &header, file);
    }
    wo_buffer_free(&writer->pending);
    wo_buffer_free(&writer->checksums);
    if (!writer->fault) return status;
    if (writer->fault == ENOMEM) return wo_no_memory(error);
    errno = writer->fault;
    return wo_fail_errno(error, writer->destination->name, "write the file");
}
