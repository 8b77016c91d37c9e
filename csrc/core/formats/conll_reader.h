/* Reads CoNLL-U, CoNLL-U Plus and CoNLL-X. */
#pragma once

#include "core/base/buffer.h"
#include "core/formats/batch.h"
#include "core/formats/conll_columns.h"
#include "core/formats/lines.h"

/* Appends the next sentence to the batch, or nothing at the end. `layout` starts zeroed and is
 * kept between calls. `block` is scratch space. */
wo_status wo_read_conll(wo_lines *lines, wo_conll_columns *layout, wo_buffer *block,
                        wo_batch *batch, wo_error *error);
