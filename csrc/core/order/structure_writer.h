#pragma once

#include "core/base/buffer.h"
#include "core/formats/batch.h"

/* Writes each sentence's reordering structure, as an order or as CoNLL in which a word's head is
 * the word before it in the target, with the annotations in `uses`, and with Moses' escapes undone
 * if `unescape` is set. A sentence over the length limit is refused, unless `passed` is there to
 * count it; then it keeps its order. */
wo_status wo_put_structures(wo_buffer *out, const wo_batch *batch, bool as_conll, unsigned uses,
                            bool unescape, size_t *passed, wo_error *error);
