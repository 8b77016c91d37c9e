/* The layout of an entry in an n-best list, which the preorderers and both decoders share.
 *
 * An entry is a line in Moses' format, such as `number ||| output ||| features ||| score`. A
 * CoNLL-U sentence does not fit on a line, so there the other fields go before it as comments of
 * the form `# name = value`. The caller writes the value of each field, and the final newline. */
#pragma once

#include "core/base/buffer.h"

/* What ends a field. A space follows it, unless the next field is empty. */
#define WO_NBEST_SEPARATOR " |||"

typedef enum wo_nbest_style { WO_NBEST_LINE, WO_NBEST_COMMENTS } wo_nbest_style;

/* Starts an entry for the input sentence `number`, which counts from 0. */
void wo_begin_nbest_entry(wo_buffer *out, wo_nbest_style style, size_t number);
/* Ends the current field and starts the next. Only comments show the field's `name`. */
void wo_begin_nbest_field(wo_buffer *out, wo_nbest_style style, const char *name);
/* Escapes any `|||` that has been written since the buffer's size was `start`, so that no token can
 * end its field. */
void wo_escape_nbest_separators(wo_buffer *out, size_t start);
/* Writes the field that holds the total score, with at most `decimals` places. */
void wo_put_nbest_score(wo_buffer *out, wo_nbest_style style, double score, int decimals);
