/* CoNLL-U Plus, whose `# global.columns` comment names its columns. Its rows are rewritten with the
 * ten columns of CoNLL-U first and any others after them, so no other code has to know of it. */
#pragma once

#include "core/base/buffer.h"
#include "core/base/error.h"

/* A zeroed layout stands for plain CoNLL-U. */
typedef struct wo_conll_columns {
    size_t count;
    uint64_t others;    /* a bit for each of the file's columns that CoNLL-U lacks */
    uint8_t places[10]; /* where the file has each column of CoNLL-U, from 1; or 0 */
} wo_conll_columns;

/* Takes the layout from a `# global.columns` comment, and writes the comment as it holds for the
 * rewritten rows. */
wo_status wo_read_conll_columns(wo_text comment, wo_conll_columns *columns, wo_buffer *out,
                                wo_error *error);
/* Writes a row in the order of CoNLL-U. `id` stands in for a missing ID column. */
wo_status wo_put_standard_row(const wo_conll_columns *columns, wo_text row, size_t id,
                              wo_buffer *out, wo_error *error);
