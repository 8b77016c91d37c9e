/* Writes CoNLL-U. */
#pragma once

#include "core/base/buffer.h"
#include "core/formats/batch.h"

/* Writes the sentence's lines in a new order, without the blank line that ends them. `places` is
 * the inverse of `order`. Every column and comment that the sentence was read with is kept. */
void wo_put_conll(wo_buffer *out, const wo_record *record, const int32_t *order,
                  const int32_t *places, wo_arena *arena);

/* Writes one word's line. A NULL string is written as `_`, and so is a negative head. */
void wo_put_conll_row(wo_buffer *out, size_t id, const char *form, const char *coarse_tag,
                      const char *tag, int32_t head, const char *relation);
