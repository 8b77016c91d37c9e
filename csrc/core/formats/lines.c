#include "core/formats/lines.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

#include "core/base/array.h"
#include "core/formats/byte_source.h"

enum { READ_SIZE = 1 << 17, MAX_WARNINGS = 8 };

#define BYTE_ORDER_MARK "\xef\xbb\xbf"

typedef enum line_ending { ENDING_UNKNOWN, ENDING_LF, ENDING_CR } line_ending;

struct wo_lines {
    wo_byte_source source;
    WO_ARRAY(char) held;
    size_t start; /* of the next line in `held` */
    size_t number, longest;
    bool ended, joined;
    line_ending ending;
    bool after_cr; /* the last byte read was a CR that ended a line */
    struct {
        const char *format;
        wo_error text;
    } warnings[MAX_WARNINGS];
    size_t warnings_kept, warnings_taken;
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

void wo_lines_allow_joined_files(wo_lines *lines) { lines->joined = true; }

const char *wo_lines_name(const wo_lines *lines) { return lines->name; }

size_t wo_lines_number(const wo_lines *lines) { return lines->number; }

void wo_lines_locate(const wo_lines *lines, wo_error *error) {
    wo_locate(error, WO_BAD_INPUT, "%s:%zu", lines->name, lines->number);
}

void wo_lines_warn(wo_lines *lines, size_t number, const char *format, ...) {
    for (size_t i = 0; i < lines->warnings_kept; i++)
        if (lines->warnings[i].format == format) return;
    if (lines->warnings_kept == MAX_WARNINGS) return;
    lines->warnings[lines->warnings_kept].format = format;
    wo_error *text = &lines->warnings[lines->warnings_kept++].text;
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text->message, sizeof text->message, format, arguments);
    va_end(arguments);
    if (number)
        wo_locate(text, WO_OK, "%s:%zu", lines->name, number);
    else
        wo_locate(text, WO_OK, "%s", lines->name);
}

const char *wo_lines_next_warning(wo_lines *lines) {
    if (lines->warnings_taken == lines->warnings_kept) return NULL;
    return lines->warnings[lines->warnings_taken++].text.message;
}

bool wo_lines_drained(const wo_lines *lines) {
    size_t left = lines->held.count - lines->start;
    return !left || !memchr(lines->held.items + lines->start, '\n', left);
}

/* A stray CR must not split a line, or parallel files would fall out of step. So CR ends lines only
 * in a file whose first bytes have more of them alone than they have LFs. */
static line_ending ending_of(const char *bytes, size_t size, bool whole_file) {
    if (!memchr(bytes, '\r', size)) return memchr(bytes, '\n', size) ? ENDING_LF : ENDING_UNKNOWN;
    size_t lone_crs = whole_file && bytes[size - 1] == '\r', lfs = 0;
    for (size_t i = 0; i < size; i++) {
        lfs += bytes[i] == '\n';
        lone_crs += i && bytes[i - 1] == '\r' && bytes[i] != '\r' && bytes[i] != '\n';
    }
    if (!lfs && lone_crs < 2 && !whole_file) return ENDING_UNKNOWN;
    return lone_crs > lfs ? ENDING_CR : ENDING_LF;
}

/* Turns each CR or CRLF into LF, in the held bytes from `start` on. */
static void convert_crs(wo_lines *lines, size_t start) {
    char *bytes = lines->held.items;
    size_t kept = start;
    for (size_t i = start; i < lines->held.count; i++) {
        char byte = bytes[i];
        if (byte != '\n' || !lines->after_cr) bytes[kept++] = byte == '\r' ? '\n' : byte;
        lines->after_cr = byte == '\r';
    }
    lines->held.count = kept;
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
    size_t unconverted = lines->ending == ENDING_UNKNOWN ? 0 : lines->held.count;
    lines->held.count += (size_t)size;
    lines->ended = size == 0;
    if (lines->ending == ENDING_UNKNOWN)
        lines->ending = ending_of(lines->held.items, lines->held.count, lines->ended);
    if (lines->ending == ENDING_CR) convert_crs(lines, unconverted);
    return WO_OK;
}

/* Returns the size of the UTF-8 characters that start with `lead`, or 0 if none does. */
static size_t size_by_lead_byte(unsigned char lead) {
    if (lead < 0xc2 || lead >= 0xf5) return 0;
    if (lead < 0xe0) return 2;
    return lead < 0xf0 ? 3 : 4;
}

/* Returns the size of the UTF-8 character at `at`, which is not ASCII, or 0 if it is malformed. */
static size_t character_size(const unsigned char *at, size_t left) {
    size_t size = size_by_lead_byte(at[0]);
    if (!size || size > left) return 0;
    /* The second byte's range rules out overlong forms, surrogates and codes past U+10FFFF. */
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
        searched = lines->ending == ENDING_UNKNOWN ? 0 : left;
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
    /* Later on, a mark that stands alone is a token, which the aligner has counted. */
    while (wo_text_starts(*line, BYTE_ORDER_MARK) &&
           (first || (lines->joined && !wo_text_starts(*line, BYTE_ORDER_MARK " ")))) {
        *line = (wo_text){line->data + 3, line->size - 3};
        if (!newline && !line->size) line->data = NULL;
    }
    if (!line->data) return WO_OK;
    while (line->size && line->data[line->size - 1] == '\r') line->size--;
    if (!is_utf8_without_nul(*line))
        return wo_fail(error, WO_BAD_INPUT,
                       "this is not UTF-8 text; name its encoding with --encoding, or convert it");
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

wo_status wo_lines_sample(wo_lines *lines, size_t needed, wo_text *sample, size_t *count,
                          wo_error *error) {
    /* A read moves the held bytes, so the lines are found again once they have all arrived. */
    for (int pass = 0; pass < 2; pass++) {
        size_t found = 0, offset = 0;
        for (; found < *count; found++) {
            if (found >= needed && lines->start + offset == lines->held.count) break;
            wo_status status = find_line(lines, &offset, &sample[found], error);
            if (status)
                return wo_locate(error, status, "%s:%zu", lines->name, lines->number + found + 1);
            if (!sample[found].data) break;
        }
        *count = found;
    }
    return WO_OK;
}

wo_status wo_lines_next(wo_lines *lines, wo_text *line, wo_error *error) {
    size_t offset = 0;
    WO_TRY(look_ahead(lines, 0, &offset, line, error));
    lines->start += offset;
    lines->number += line->data != NULL;
    return WO_OK;
}
