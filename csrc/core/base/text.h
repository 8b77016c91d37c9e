/* Views of text, and numbers read from them whatever the locale. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <string.h>

/* A text is a view of bytes that someone else owns. They need not end in NUL. */
typedef struct wo_text {
    const char *data;
    size_t size;
} wo_text;

/* This gives the two arguments of "%.*s", with the text cut to a length that suits a message. */
#define WO_QUOTE(text) (int)((text).size < 60 ? (text).size : 60), (text).data

static inline wo_text wo_text_of(const char *string) { return (wo_text){string, strlen(string)}; }

static inline bool wo_text_starts(wo_text text, const char *prefix) {
    return text.size >= strlen(prefix) && memcmp(text.data, prefix, strlen(prefix)) == 0;
}

static inline bool wo_text_is(wo_text text, const char *string) {
    return text.size == strlen(string) && wo_text_starts(text, string);
}

/* Takes the next run of bytes other than ASCII space from `rest`. Returns false when none is left.
 */
bool wo_next_token(wo_text *rest, wo_text *token);
/* This is like wo_next_token, but tabs also separate. Use it for numbers and options, never for
 * words. */
bool wo_next_item(wo_text *rest, wo_text *item);
size_t wo_count_tokens(wo_text text);
/* Tells whether the text has nothing but spaces and tabs. */
bool wo_is_blank(wo_text text);
/* Tells whether `part`, which must not be empty, occurs in the text. */
bool wo_text_has(wo_text text, const char *part);
/* Splits at each `separator`, stores the first `capacity` fields, and counts them all. */
size_t wo_split(wo_text text, char separator, wo_text *fields, size_t capacity);

/* Parses digits with no sign, up to INT32_MAX. Returns false if the text is anything else. */
bool wo_parse_index(wo_text text, int32_t *value);
/* Parses a decimal number, with or without an exponent. Returns false if the text is anything else,
 * or is too large for a float. */
bool wo_parse_float(wo_text text, float *value);
