#include "core/formats/lines.h"

#include <stdlib.h>

#include "core/base/array.h"
#include "core/formats/byte_source.h"

enum { READ_SIZE = 1 << 17 };

struct wo_lines {
    wo_byte_source source;
    WO_ARRAY(char) held;
    size_t start; /* of the next line in `held` */
    size_t number, longest;
    bool ended;
    char name[];
};

/* Takes over `source`, even on failure. */
static wo_status lines_over(const char *name, wo_byte_source source, wo_lines **lines,
                            wo_error *error) {
    *lines = calloc(1, sizeof **lines + strlen(name) + 1);
    if (!*lines) {
        if (source.close) source.close(source.context);
        return wo_no_memory(error);
    }
    (*lines)->source = source;
    (*lines)->longest = WO_MAX_LINE_BYTES;
    strcpy((*lines)->name, name);
    return WO_OK;
}

wo_status wo_lines_new(const char *name, wo_read_bytes read, void *context, wo_lines **lines,
                       wo_error *error) {
    return lines_over(name, (wo_byte_source){read, NULL, context}, lines, error);
}

wo_status wo_lines_open(const char *path, wo_lines **lines, wo_error *error) {
    wo_byte_source source;
    WO_TRY(wo_bytes_of_file(path, &source, error));
    return lines_over(path, source, lines, error);
}

wo_status wo_lines_in_memory(const char *name, wo_text text, wo_lines **lines, wo_error *error) {
    wo_byte_source source;
    WO_TRY(wo_bytes_of_text(text, &source, error));
    return lines_over(name, source, lines, error);
}

void wo_lines_free(wo_lines *lines) {
    if (!lines) return;
    if (lines->source.close) lines->source.close(lines->source.context);
    free(lines->held.items);
    free(lines);
}

void wo_lines_allow_any_size(wo_lines *lines) { lines->longest = SIZE_MAX; }

const char *wo_lines_name(const wo_lines *lines) { return lines->name; }

size_t wo_lines_number(const wo_lines *lines) { return lines->number; }

void wo_lines_locate(const wo_lines *lines, wo_error *error) {
    wo_locate(error, WO_BAD_INPUT, "%s:%zu", lines->name, lines->number);
}

bool wo_lines_drained(const wo_lines *lines) {
    size_t left = lines->held.count - lines->start;
    return !left || !memchr(lines->held.items + lines->start, '\n', left);
}

static wo_status read_more(wo_lines *lines, wo_error *error) {
    if (lines->start) {
        lines->held.count -= lines->start;
        memmove(lines->held.items, lines->held.items + lines->start, lines->held.count);
        lines->start = 0;
    }
    if (!WO_RESERVE(lines->held, READ_SIZE)) return wo_no_memory(error);
    wo_error cause = {"cannot be read"};
    char *room = lines->held.items + lines->held.count;
    ptrdiff_t size = lines->source.read(lines->source.context, room, READ_SIZE, &cause);
    if (size < 0) return wo_fail(error, WO_BAD_INPUT, "%s", cause.message);
    lines->held.count += (size_t)size;
    lines->ended = size == 0;
    return WO_OK;
}

/* Returns the size of the UTF-8 character at `at`, which is not ASCII, or 0 if it is malformed. */
static size_t character_size(const unsigned char *at, size_t left) {
    size_t size = at[0] < 0xc2 ? 0 : at[0] < 0xe0 ? 2 : at[0] < 0xf0 ? 3 : at[0] < 0xf5 ? 4 : 0;
    if (!size || size > left) return 0;
    unsigned lowest = at[0] == 0xe0 ? 0xa0 : at[0] == 0xf0 ? 0x90 : 0x80;
    unsigned highest = at[0] == 0xed ? 0x9f : at[0] == 0xf4 ? 0x8f : 0xbf;
    if (at[1] < lowest || at[1] > highest) return 0;
    for (size_t i = 2; i < size; i++)
        if ((at[i] & 0xc0) != 0x80) return 0;
    return size;
}

static bool is_utf8_without_nul(wo_text text) {
    const unsigned char *at = (const unsigned char *)text.data, *end = at + text.size;
    while (at < end) {
        uint64_t eight = 0;
        if (end - at >= 8) memcpy(&eight, at, 8);
        /* Taking one from each byte sets the top bit of any that was NUL. */
        bool plain = !((eight | (eight - 0x0101010101010101u)) & 0x8080808080808080u);
        size_t size = plain ? 8 : *at < 0x80 ? *at != 0 : character_size(at, (size_t)(end - at));
        if (!size) return false;
        at += size;
    }
    return true;
}

/* Finds the line that starts `*offset` bytes after the next one does, and moves past it. */
static wo_status find_line(wo_lines *lines, size_t *offset, wo_text *line, wo_error *error) {
    size_t searched = 0, left;
    const char *start = NULL, *newline = NULL;
    for (;;) {
        left = lines->held.count - lines->start - *offset;
        if (left) {
            start = lines->held.items + lines->start + *offset;
            newline = memchr(start + searched, '\n', left - searched);
        }
        if (newline || lines->ended || left > lines->longest) break;
        searched = left;
        WO_TRY(read_more(lines, error));
    }
    *line = (wo_text){left ? start : NULL, newline ? (size_t)(newline - start) : left};
    if (line->size > lines->longest)
        return wo_fail(error, WO_OVER_LIMIT,
                       "the line is over the limit of %d bytes; check that the file has one "
                       "sentence a line",
                       WO_MAX_LINE_BYTES);
    bool first = lines->number == 0 && *offset == 0;
    *offset += line->size + (newline != NULL);
    if (first && wo_text_starts(*line, "\xef\xbb\xbf")) {
        *line = (wo_text){line->data + 3, line->size - 3};
        if (!newline && !line->size) line->data = NULL;
    }
    if (!line->data) return WO_OK;
    while (line->size && line->data[line->size - 1] == '\r') line->size--;
    if (!is_utf8_without_nul(*line))
        return wo_fail(error, WO_BAD_INPUT,
                       "this is not UTF-8 text; name its encoding with --encoding, or convert it");
    if (first && !newline && memchr(line->data, '\r', line->size))
        return wo_fail(error, WO_BAD_INPUT, "lines end in CR alone; convert them to LF or CRLF");
    return WO_OK;
}

static wo_status look_ahead(wo_lines *lines, size_t ahead, size_t *offset, wo_text *line,
                            wo_error *error) {
    for (size_t i = 0; i <= ahead; i++) {
        wo_status status = find_line(lines, offset, line, error);
        if (status) return wo_locate(error, status, "%s:%zu", lines->name, lines->number + i + 1);
    }
    return WO_OK;
}

wo_status wo_lines_peek(wo_lines *lines, size_t ahead, wo_text *line, wo_error *error) {
    size_t offset = 0;
    return look_ahead(lines, ahead, &offset, line, error);
}

wo_status wo_lines_next(wo_lines *lines, wo_text *line, wo_error *error) {
    size_t offset = 0;
    WO_TRY(look_ahead(lines, 0, &offset, line, error));
    lines->start += offset;
    lines->number += line->data != NULL;
    return WO_OK;
}
