/* Writes sentences, as they are or in a new order. */
#pragma once

#include "core/base/buffer.h"
#include "core/formats/batch.h"

typedef enum wo_layout {
    WO_AS_TEXT,
    WO_AS_MOSES,   /* text, escaped for Moses */
    WO_AS_FACTORS, /* word|tag|class|head:relation as far as the sentence has them, escaped */
    WO_AS_ORDER,
    WO_AS_CONLLU
} wo_layout;

/* Writes a sentence in `order`, which may be NULL for no change. In every layout, the caller ends
 * the sentence by adding one newline. `arena` is scratch space; if it fails, so does the buffer. */
void wo_put_sentence(wo_buffer *out, const wo_record *record, const int32_t *order,
                     wo_layout layout, wo_arena *arena);

/* Writes every sentence of the batch in its source order, each with its final newline. */
void wo_put_batch(wo_buffer *out, const wo_batch *batch, wo_layout layout);
