/* The one reader of lines. It drops a byte-order mark and CR before LF, takes a last line with no
 * newline, and refuses what is not UTF-8. */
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

/* Takes the next line, which is valid until the next call. Its `data` is NULL at the end. */
wo_status wo_lines_next(wo_lines *lines, wo_text *line, wo_error *error);
/* Gives the line that comes `ahead` lines after the next one, without taking any. */
wo_status wo_lines_peek(wo_lines *lines, size_t ahead, wo_text *line, wo_error *error);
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
