/* Writes CoNLL-U. */
#pragma once

#include "core/base/buffer.h"
#include "core/formats/batch.h"

/* Writes the sentence's lines in a new order, without the blank line that ends them. `places` is
 * the inverse of `order`. Every column and comment that the sentence was read with is kept, and
 * brought up to date. */
void wo_put_conll(wo_buffer *out, const wo_record *record, const int32_t *order,
                  const int32_t *places, wo_arena *arena);

/* A NULL string is written as `_`, and so is a negative head. */
typedef struct wo_conll_word {
    const char *form, *coarse_tag, *tag;
    int32_t head;
    const char *relation;
} wo_conll_word;

/* Writes one word's line, with Moses' escapes undone if `unescape` is set. */
void wo_put_conll_word(wo_buffer *out, size_t id, wo_conll_word word, bool unescape);
