/* The one reader of lines. They may end in LF, CRLF or CR, and the last needs no ending. It drops a
 * byte-order mark, and refuses what is not UTF-8. */
#pragma once

#include "core/base/error.h"
#include "core/base/text.h"

#define WO_MAX_LINE_BYTES 1048576

typedef struct wo_lines wo_lines;

/* A callback of this type reads up to `capacity` bytes. It returns their count, 0 at the end, or -1
 * with the cause in `error`. */
typedef ptrdiff_t (*wo_read_bytes)(void *context, char *bytes, size_t capacity, wo_error *error);

/* Reads lines from a callback. `name` names the input in messages. Python reads through this, and
 * so adds xz, UTF-16 and other encodings. */
wo_status wo_lines_new(const char *name, wo_read_bytes read, void *context, wo_lines **lines,
                       wo_error *error);
/* Reads lines from a file, which may be gzipped. */
wo_status wo_lines_open(const char *path, wo_lines **lines, wo_error *error);
/* Reads lines from `text`, which must outlive the reader. */
wo_status wo_lines_in_memory(const char *name, wo_text text, wo_lines **lines, wo_error *error);
void wo_lines_free(wo_lines *lines);
/* Lifts the limit of WO_MAX_LINE_BYTES. */
void wo_lines_allow_any_size(wo_lines *lines);
/* Drops a byte-order mark from the start of any line, where `cat` leaves it. A phrase table does
 * not want this, since a word of its corpus may start with one. */
void wo_lines_allow_joined_files(wo_lines *lines);

/* Takes the next line, which is valid until the next call. Its `data` is NULL at the end. */
wo_status wo_lines_next(wo_lines *lines, wo_text *line, wo_error *error);
/* Gives the line that comes `ahead` lines after the next one, without taking any. */
wo_status wo_lines_peek(wo_lines *lines, size_t ahead, wo_text *line, wo_error *error);
/* Gives up to `*count` of the next lines without taking any, and stores how many it gave. Past the
 * first `needed`, it waits for no line that has not begun to arrive. */
wo_status wo_lines_sample(wo_lines *lines, size_t needed, wo_text *sample, size_t *count,
                          wo_error *error);
/* Tells whether the next line needs a read, which on a pipe may wait. */
bool wo_lines_drained(const wo_lines *lines);

const char *wo_lines_name(const wo_lines *lines);
/* Returns the number of the last line taken, counted from 1. */
size_t wo_lines_number(const wo_lines *lines);

/* Sets a message that starts with the file and the number of the last line taken, and evaluates to
 * WO_BAD_INPUT. */
#define WO_BAD_LINE(lines, error, ...)                                                             \
    (wo_fail(error, WO_BAD_INPUT, __VA_ARGS__), wo_lines_locate(lines, error), WO_BAD_INPUT)
/* Puts the file and the number of the last line taken before the message in `error`. */
void wo_lines_locate(const wo_lines *lines, wo_error *error);

/* Keeps a warning about the line with this `number`, or about the whole file if that is 0. Only the
 * first warning with each `format` is kept. */
WO_PRINTF(3) void wo_lines_warn(wo_lines *lines, size_t number, const char *format, ...);
/* Takes the next warning that has not been taken, or returns NULL. */
const char *wo_lines_next_warning(wo_lines *lines);
