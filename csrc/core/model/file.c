/* A model is its file's bytes, checked once and then used in place. */
#include "core/model/file.h"

#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>
#include <zlib.h>

#include "core/base/pages.h"

enum { CONTAINER_VERSION = 2, HUGE_PAGE = 1 << 21 };
static const char MAGIC[8] = "\x89WORDORD";

typedef struct header {
    char magic[8];
    uint32_t version;
    uint32_t checksum; /* CRC-32 of all that follows this field */
    char kind[16];
    uint32_t kind_version;
    uint32_t needs;
    uint64_t payload_size;
    /* These two parts follow the payload. Both are empty in version 1. */
    uint64_t profile_size;
    uint64_t facts_size; /* a JSON object, which C only carries */
} header;
_Static_assert(sizeof(header) == 64, "the payload must start on a cache line");

struct wo_model {
    header *file; /* with the rest of the file after it */
    const wo_kind *kind;
    const void *body;
    wo_profile profile;
    wo_arena arena;
};

static size_t file_size(const header *file) {
    return sizeof *file + file->payload_size + file->profile_size + file->facts_size;
}

static wo_text profile_of(const header *file) {
    return (wo_text){(const char *)(file + 1) + file->payload_size, file->profile_size};
}

static uint32_t checksum_of(const header *file) {
    size_t start = offsetof(header, kind);
    return (uint32_t)crc32_z(0, (const Bytef *)file + start, file_size(file) - start);
}

/* Allocates the whole file and copies the header `start` into it. Weights are read at random, so
 * huge pages pay. */
static header *allocate_file(const header *start) {
    size_t size = file_size(start);
    void *memory;
    if (posix_memalign(&memory, size >= HUGE_PAGE ? HUGE_PAGE : sizeof *start, size)) return NULL;
    wo_prefer_huge_pages(memory, size);
    return memcpy(memory, start, sizeof *start);
}

static wo_status refuse_damaged(wo_error *error, const char *how) {
    return wo_fail(error, WO_BAD_INPUT, "the model is %s; copy it again, or train it again", how);
}

static wo_status refuse_later(wo_error *error) {
    return wo_fail(error, WO_BAD_INPUT,
                   "the model is from a later version of wordorder; upgrade to read it");
}

/* `start` holds as much of a header as the file's `size` bytes had, and zeros after that. */
static wo_status check_header(const header *start, size_t size, wo_error *error) {
    if (memcmp(start->magic, MAGIC, sizeof MAGIC) != 0)
        return wo_fail(error, WO_BAD_INPUT,
                       "this is not a wordorder model; give a file that `wordorder train` wrote");
    if (size < sizeof *start) return refuse_damaged(error, "cut short");
    if (start->version > CONTAINER_VERSION) return refuse_later(error);
    if (start->payload_size > size || start->profile_size > size || start->facts_size > size ||
        file_size(start) > size)
        return refuse_damaged(error, "cut short");
    if (file_size(start) < size || start->version == 0) return refuse_damaged(error, "altered");
    return WO_OK;
}

static const wo_kind *find_kind(const wo_kind *const *kinds, const char *name) {
    while (*kinds && strcmp((*kinds)->name, name) != 0) kinds++;
    return *kinds;
}

static wo_status open_profile(wo_model *model, wo_error *error) {
    wo_text stored = profile_of(model->file);
    wo_cursor cursor = {.data = stored.data, .size = stored.size};
    if (stored.size) WO_TRY(wo_load_profile(&cursor, &model->profile, error));
    if (!cursor.failed && cursor.offset == cursor.size) return WO_OK;
    return refuse_damaged(error, "altered: its content is unsound");
}

static wo_status open_body(const wo_kind *const *kinds, wo_model *model, wo_error *error) {
    const header *file = model->file;
    if (file->checksum != checksum_of(file) || file->kind[sizeof file->kind - 1])
        return refuse_damaged(error, "altered: its checksum is wrong");
    const wo_kind *kind = find_kind(kinds, file->kind);
    if (!kind || file->kind_version > kind->version) return refuse_later(error);
    if (file->kind_version == 0) return refuse_damaged(error, "altered");
    model->kind = kind;
    WO_TRY(open_profile(model, error));
    wo_cursor payload = {.data = (const char *)(file + 1), .size = file->payload_size};
    wo_status status =
        kind->open(&payload, file->kind_version, file->needs, &model->arena, &model->body, error);
    if (model->arena.failed) return wo_no_memory(error);
    if (payload.failed) return refuse_damaged(error, "altered: its content is unsound");
    if (!status && payload.offset != payload.size)
        return refuse_damaged(error, "altered: it ends with bytes that have no meaning");
    return status;
}

/* Takes over `file`, which is NULL if memory ran out. */
static wo_status model_of_file(const wo_kind *const *kinds, header *file, wo_model **out,
                               wo_error *error) {
    wo_model *model = file ? calloc(1, sizeof *model) : NULL;
    if (!model) {
        free(file);
        return wo_no_memory(error);
    }
    model->file = file;
    wo_status status = open_body(kinds, model, error);
    if (status)
        wo_model_free(model);
    else
        *out = model;
    return status;
}

wo_status wo_model_of_payload(const wo_kind *kind, unsigned needs, wo_buffer *payload,
                              wo_model **model, wo_error *error) {
    header start = {.version = CONTAINER_VERSION,
                    .kind_version = kind->version,
                    .needs = needs,
                    .payload_size = payload->size};
    memcpy(start.magic, MAGIC, sizeof MAGIC);
    snprintf(start.kind, sizeof start.kind, "%s", kind->name);
    header *file = payload->failed ? NULL : allocate_file(&start);
    if (file) {
        if (payload->size) memcpy(file + 1, payload->data, payload->size);
        file->checksum = checksum_of(file);
    }
    wo_buffer_free(payload);
    const wo_kind *const only_kind[] = {kind, NULL};
    return model_of_file(only_kind, file, model, error);
}

wo_status wo_describe_model(const wo_model *model, const wo_buffer *profile, const char *facts,
                            wo_model **described, wo_error *error) {
    if (profile && profile->failed) return wo_no_memory(error);
    wo_text stored = profile ? (wo_text){profile->data, profile->size} : profile_of(model->file);
    header start = *model->file;
    start.version = CONTAINER_VERSION;
    start.profile_size = stored.size;
    start.facts_size = strlen(facts);
    header *file = allocate_file(&start);
    if (file) {
        char *payload = memcpy(file + 1, model->file + 1, start.payload_size);
        memcpy(payload + start.payload_size, stored.data, stored.size);
        memcpy(payload + start.payload_size + stored.size, facts, start.facts_size);
        file->checksum = checksum_of(file);
    }
    const wo_kind *const only_kind[] = {model->kind, NULL};
    return model_of_file(only_kind, file, described, error);
}

wo_status wo_read_model_bytes(const wo_kind *const *kinds, const char *bytes, size_t size,
                              wo_model **model, wo_error *error) {
    header start = {0};
    memcpy(&start, bytes, size < sizeof start ? size : sizeof start);
    WO_TRY(check_header(&start, size, error));
    header *file = allocate_file(&start);
    if (file) memcpy(file, bytes, size);
    return model_of_file(kinds, file, model, error);
}

static wo_status read_model(const wo_kind *const *kinds, FILE *stream, size_t size,
                            wo_model **model, wo_error *error) {
    header start = {0};
    if (fread(&start, 1, sizeof start, stream) < sizeof start) size = 0;
    WO_TRY(check_header(&start, size, error));
    header *file = allocate_file(&start);
    if (file && fread(file + 1, 1, size - sizeof start, stream) < size - sizeof start) {
        free(file);
        return refuse_damaged(error, "cut short");
    }
    return model_of_file(kinds, file, model, error);
}

/* Reads a gzipped model or a pipe, whose size is not known beforehand. */
static wo_status read_streamed_model(const wo_kind *const *kinds, FILE *stream, wo_model **model,
                                     wo_error *error) {
    enum { STEP = 1 << 20 };
    gzFile zipped = gzdopen(dup(fileno(stream)), "rb");
    if (!zipped) return wo_no_memory(error);
    wo_buffer bytes = {0};
    for (int got = STEP; got == STEP;) {
        char *room = wo_buffer_extend(&bytes, STEP);
        if (!room) break;
        got = gzread(zipped, room, STEP);
        bytes.size -= STEP - (size_t)(got > 0 ? got : 0);
    }
    gzclose(zipped);
    wo_status status = bytes.failed
                           ? wo_no_memory(error)
                           : wo_read_model_bytes(kinds, bytes.data, bytes.size, model, error);
    wo_buffer_free(&bytes);
    return status;
}

wo_status wo_read_model_file(const wo_kind *const *kinds, const char *path, wo_model **model,
                             wo_error *error) {
    FILE *stream = fopen(path, "rbe");
    if (!stream) return wo_fail_errno(error, path, "open the model");
    struct stat file_status;
    char first = 0;
    bool plain = fstat(fileno(stream), &file_status) == 0 && S_ISREG(file_status.st_mode) &&
                 pread(fileno(stream), &first, 1, 0) == 1 && first == MAGIC[0];
    wo_status status = plain ? read_model(kinds, stream, (size_t)file_status.st_size, model, error)
                             : read_streamed_model(kinds, stream, model, error);
    fclose(stream);
    return status ? wo_locate(error, status, "%s", path) : WO_OK;
}

void wo_model_free(wo_model *model) {
    if (!model) return;
    if (model->body && model->kind->close) model->kind->close(model->body);
    wo_profile_free(&model->profile);
    wo_arena_free(&model->arena);
    free(model->file);
    free(model);
}

wo_text wo_model_bytes(const wo_model *model) {
    return (wo_text){(const char *)model->file, file_size(model->file)};
}

wo_text wo_model_facts(const wo_model *model) {
    wo_text profile = profile_of(model->file);
    return (wo_text){profile.data + profile.size, model->file->facts_size};
}

const wo_profile *wo_model_profile(const wo_model *model) { return &model->profile; }

const char *wo_model_tag_column(const wo_model *model) {
    static const char *const NAMES[] = {[WO_UPOS] = "upos", [WO_XPOS] = "xpos"};
    return NAMES[model->profile.tag_column];
}

const char *wo_model_kind(const wo_model *model) { return model->kind->name; }

unsigned wo_model_needs(const wo_model *model) { return model->file->needs; }

const wo_kind *wo_kind_of(const wo_model *model) { return model->kind; }

const void *wo_model_body(const wo_model *model) { return model->body; }
