/* Compiled tables and language models. A damaged one must be refused or change nothing. One whose
 * checksums were then made to fit may give any result, but must not break the search. */
#include <unistd.h>
#include <zlib.h>

#include "lm/compiled.h"
#include "phrase_support.h"

enum { PHRASES, ORIENTATIONS, LANGUAGE_MODEL, FILES, VARIANTS = 5040, FORGERIES = 1500 };

static FILE *files[FILES];
static char paths[FILES][32];
static size_t under_test;

static void overwrite(size_t index, wo_text content) {
    CHECK(ftruncate(fileno(files[index]), (off_t)content.size) == 0);
    CHECK(!content.size ||
          pwrite(fileno(files[index]), content.data, content.size, 0) == (ssize_t)content.size);
}

static wo_buffer content_of(size_t index) {
    wo_buffer content = {0};
    size_t size = (size_t)lseek(fileno(files[index]), 0, SEEK_END);
    CHECK(pread(fileno(files[index]), wo_buffer_extend(&content, size), size, 0) == (ssize_t)size);
    return content;
}

static void compile_all(void) {
    const char *texts[] = {TABLE, REORDERING, ARPA};
    wo_lines *lines[FILES];
    wo_mapped_destination to[FILES];
    for (size_t i = 0; i < FILES; i++) {
        files[i] = tmpfile();
        CHECK(files[i] != NULL);
        snprintf(paths[i], sizeof paths[i], "/dev/fd/%d", fileno(files[i]));
        to[i] = (wo_mapped_destination){fileno(files[i]), paths[i]};
        lines[i] = lines_of(wo_text_of(texts[i]));
    }
    wo_error error;
    CHECK_OK(wo_phrase_table_compile(lines[PHRASES], 2, &to[PHRASES], NULL, &error));
    CHECK_OK(wo_phrase_reordering_table_compile(lines[ORIENTATIONS], 1, 1, &to[ORIENTATIONS], NULL,
                                                &error));
    CHECK_OK(wo_lm_compile(lines[LANGUAGE_MODEL], &to[LANGUAGE_MODEL], NULL, &error));
    for (size_t i = 0; i < FILES; i++) wo_lines_free(lines[i]);
}

static bool open_and_translate(size_t variant, wo_buffer *text) {
    wo_phrase_table *table = NULL;
    wo_phrase_reordering_table *reordering = NULL;
    wo_lm *lm = NULL;
    wo_error error;
    bool lazily = variant % 29;
    bool opened =
        !wo_phrase_table_open(paths[PHRASES], 2, lazily, &table, &error) &&
        !wo_phrase_reordering_table_open(paths[ORIENTATIONS], 1, 1, lazily, &reordering, &error) &&
        !wo_lm_open(paths[LANGUAGE_MODEL], lazily, &lm, &error);
    CHECK(opened || wo_text_starts(wo_text_of(error.message), paths[under_test]));
    bool sound = opened && translate(table, reordering, lm, variant, text);
    wo_phrase_table_free(table);
    wo_phrase_reordering_table_free(reordering);
    wo_lm_free(lm);
    return sound;
}

static bool with_damage(wo_text input) {
    size_t variant = wo_hash_text(input) % VARIANTS;
    wo_buffer whole = content_of(under_test), expected = {0}, text = {0};
    overwrite(under_test, input);
    bool accepted = open_and_translate(variant, &text);
    overwrite(under_test, (wo_text){whole.data, whole.size});
    if (accepted) {
        CHECK(open_and_translate(variant, &expected));
        CHECK(text.size == expected.size && memcmp(text.data, expected.data, text.size) == 0);
    }
    wo_buffer_free(&whole);
    wo_buffer_free(&expected);
    wo_buffer_free(&text);
    return accepted;
}

/* Changes one cell of the header's fields or of the body, which is a single block. */
static void forge(wo_buffer *file, uint64_t *random) {
    wo_mapped_header *header = (wo_mapped_header *)file->data;
    CHECK(header->body_size <= WO_MAPPED_BLOCK);
    uint32_t *cells = (uint32_t *)(file->data + offsetof(wo_mapped_header, fields));
    size_t count = (sizeof header->fields + header->body_size) / sizeof *cells;
    uint32_t *cell = &cells[wo_random(random) % count], any = (uint32_t)wo_random(random);
    const uint32_t values[] = {
        0,   any % 8,    *cell + 1,  *cell - 1,  *cell + 64, *cell ^ 1u << any % 32,
        any, UINT32_MAX, 0x20202020, 0x7f7fffff, 0xff7fffff};
    *cell = values[wo_random(random) % (sizeof values / sizeof *values)];
    cells[count] = (uint32_t)crc32_z(0, (const Bytef *)(header + 1), header->body_size);
    header->checksum = wo_mapped_header_checksum(header, &cells[count]);
}

static void fuzz_forgeries(wo_text whole) {
    size_t runs = getenv("FUZZ_RUNS") ? strtoul(getenv("FUZZ_RUNS"), NULL, 10) : FORGERIES;
    uint64_t random = 1;
    size_t refused = 0;
    for (size_t run = 0; run < runs; run++) {
        wo_buffer forged = {0}, text = {0};
        wo_put_text(&forged, whole);
        for (size_t edits = 1 + run % 3; edits; edits--) forge(&forged, &random);
        overwrite(under_test, (wo_text){forged.data, forged.size});
        refused += !open_and_translate(wo_random(&random) % VARIANTS, &text);
        wo_buffer_free(&forged);
        wo_buffer_free(&text);
    }
    overwrite(under_test, whole);
    CHECK(refused > 0 && refused < runs);
}

int main(void) {
    compile_all();
    for (under_test = 0; under_test < FILES; under_test++) {
        wo_buffer whole = content_of(under_test);
        fuzz(with_damage, (wo_text){whole.data, whole.size}, 500);
        fuzz_forgeries((wo_text){whole.data, whole.size});
        wo_buffer_free(&whole);
    }
    for (size_t i = 0; i < FILES; i++) fclose(files[i]);
    return 0;
}
