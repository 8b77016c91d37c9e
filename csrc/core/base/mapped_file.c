#include "core/base/mapped_file.h"

#include <fcntl.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>
#include <zlib.h>

#ifdef __APPLE__
#define st_mtim st_mtimespec
#endif

_Static_assert(sizeof(wo_mapped_header) == 128, "the body must start on a cache line");

/* Fewer bytes are not worth the page faults of mapping them again. */
enum { MIN_RELEASED_BYTES = 32 << 20 };

static size_t file_size(const wo_mapped_header *header) {
    return sizeof *header + header->body_size +
           wo_mapped_block_count(header->body_size) * sizeof(uint32_t);
}

static void *mapping_of(const wo_mapped_file *file) {
    return (char *)file->body - sizeof file->header;
}

static const uint32_t *checksums_of(const wo_mapped_file *file) {
    return (const uint32_t *)(file->body + file->header.body_size);
}

static int64_t modification_time(const struct stat *status) {
    return (int64_t)status->st_mtim.tv_sec * 1000000 + status->st_mtim.tv_nsec / 1000;
}

uint32_t wo_mapped_header_checksum(const wo_mapped_header *header, const uint32_t *checksums) {
    size_t start = offsetof(wo_mapped_header, kind);
    size_t size = wo_mapped_block_count(header->body_size) * sizeof *checksums;
    uLong sum = crc32_z(0, (const Bytef *)header + start, sizeof *header - start);
    return (uint32_t)(size ? crc32_z(sum, (const Bytef *)checksums, size) : sum);
}

static wo_status refuse_damaged(const wo_mapped_file *file, const char *how, wo_error *error) {
    return wo_fail(error, WO_BAD_INPUT,
                   "%s: the compiled file is %s; copy it again, or run `wordorder compile` again",
                   file->path, how);
}

static wo_status refuse_later(const wo_mapped_file *file, wo_error *error) {
    return wo_fail(error, WO_BAD_INPUT,
                   "%s: the compiled file is from a later version of wordorder; upgrade to read "
                   "it, or run `wordorder compile` again",
                   file->path);
}

static wo_status map(wo_mapped_file *file, wo_error *error) {
    wo_mapped_header *header = &file->header;
    struct stat status;
    file->descriptor = open(file->path, O_RDONLY | O_CLOEXEC);
    if (file->descriptor < 0 || fstat(file->descriptor, &status))
        return wo_fail_errno(error, file->path, "open the file");
    file->modified = modification_time(&status);
    size_t size = (size_t)status.st_size;
    if (pread(file->descriptor, header, sizeof *header, 0) != sizeof *header)
        return refuse_damaged(file, "cut short", error);
    if (memcmp(header->magic, WO_MAPPED_MAGIC, sizeof header->magic) != 0 || !header->version)
        return refuse_damaged(file, "altered", error);
    if (header->version > WO_MAPPED_HEADER_VERSION) return refuse_later(file, error);
    if (header->body_size > size || file_size(header) > size)
        return refuse_damaged(file, "cut short", error);
    if (file_size(header) < size || header->body_size % 8)
        return refuse_damaged(file, "altered", error);
    file->checked = calloc(wo_mapped_block_count(header->body_size) + 1, 1);
    if (!file->checked) return wo_no_memory(error);
    char *mapping = mmap(NULL, size, PROT_READ, MAP_SHARED, file->descriptor, 0);
    if (mapping == MAP_FAILED) return wo_fail_errno(error, file->path, "map the file");
    file->body = mapping + sizeof *header;
    return WO_OK;
}

static wo_status check_header(const wo_mapped_file *file, const wo_mapped_kind *kind,
                              wo_error *error) {
    const wo_mapped_header *header = &file->header;
    if (header->checksum != wo_mapped_header_checksum(header, checksums_of(file)) ||
        header->kind[sizeof header->kind - 1] || !header->kind_version)
        return refuse_damaged(file, "altered: its checksum is wrong", error);
    if (strcmp(header->kind, kind->name) != 0)
        return wo_fail(error, WO_BAD_INPUT, "%s: this is a compiled %s, not a %s; check the path",
                       file->path, header->kind, kind->name);
    return header->kind_version > kind->version ? refuse_later(file, error) : WO_OK;
}

wo_status wo_mapped_open(const char *path, const wo_mapped_kind *kind, wo_mapped_file **result,
                         wo_error *error) {
    wo_mapped_file *file = malloc(sizeof *file);
    if (!file) return wo_no_memory(error);
    *file = (wo_mapped_file){.path = strdup(path), .descriptor = -1};
    wo_status status = file->path ? map(file, error) : wo_no_memory(error);
    if (!status) status = check_header(file, kind, error);
    if (status) wo_mapped_free(file);
    *result = status ? NULL : file;
    return status;
}

void wo_mapped_free(wo_mapped_file *file) {
    if (!file) return;
    if (!file->checked)
        free((char *)file->body);
    else if (file->body)
        munmap(mapping_of(file), file_size(&file->header));
    if (file->descriptor >= 0) close(file->descriptor);
    free(file->checked);
    free(file->path);
    free(file);
}

bool wo_mapped_refuse(wo_mapped_file *file) {
    __atomic_store_n(&file->damaged, true, __ATOMIC_RELAXED);
    return false;
}

/* Two threads may check a block at once, and both then find the same. */
static bool check_block(wo_mapped_file *file, size_t block) {
    if (__atomic_load_n(&file->checked[block], __ATOMIC_RELAXED)) return true;
    if (__atomic_load_n(&file->damaged, __ATOMIC_RELAXED)) return false;
    size_t offset = block * WO_MAPPED_BLOCK, left = file->header.body_size - offset;
    size_t size = left < WO_MAPPED_BLOCK ? left : WO_MAPPED_BLOCK;
    const char *begin = file->body + offset;
    if (crc32_z(0, (const Bytef *)begin, size) != checksums_of(file)[block] ||
        (file->is_sound && !file->is_sound(file->owner, begin, begin + size)))
        return wo_mapped_refuse(file);
    __atomic_store_n(&file->checked[block], 1, __ATOMIC_RELAXED);
    return true;
}

bool wo_mapped_check(wo_mapped_file *file, const void *start, size_t size) {
    if (!file->checked || !size) return true;
    size_t offset = (size_t)((const char *)start - file->body);
    for (size_t block = offset / WO_MAPPED_BLOCK; block * WO_MAPPED_BLOCK < offset + size; block++)
        if (!check_block(file, block)) return false;
    return true;
}

const void *wo_mapped_items(wo_mapped_file *file, uint64_t offset, uint64_t count,
                            size_t item_size) {
    uint64_t size = file->header.body_size, bytes;
    if (__builtin_mul_overflow(count, item_size, &bytes) || offset > size ||
        bytes > size - offset) {
        wo_mapped_refuse(file);
        return NULL;
    }
    return wo_mapped_check(file, file->body + offset, bytes) ? file->body + offset : NULL;
}

wo_status wo_mapped_status(const wo_mapped_file *file, wo_error *error) {
    if (!file || !file->checked) return WO_OK;
    struct stat status;
    if (fstat(file->descriptor, &status)) return wo_fail_errno(error, file->path, "read the file");
    if ((size_t)status.st_size != file_size(&file->header) ||
        modification_time(&status) != file->modified)
        return wo_fail(error, WO_BAD_INPUT,
                       "%s: the compiled file was written to while in use; start again, and "
                       "replace such a file only by renaming another over it",
                       file->path);
    if (!__atomic_load_n(&file->damaged, __ATOMIC_RELAXED)) return WO_OK;
    return refuse_damaged(file, "damaged", error);
}

void wo_mapped_release(const wo_mapped_file *file, uint64_t size) {
    if (file->checked && size >= MIN_RELEASED_BYTES && size <= file->header.body_size)
        madvise(mapping_of(file), size, MADV_DONTNEED);
}
