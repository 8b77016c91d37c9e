/* Reads CoNLL-U and CoNLL-X. */
#pragma once

#include "core/base/buffer.h"
#include "core/formats/batch.h"
#include "core/formats/lines.h"

/* Appends the next sentence to the batch, or nothing at the end. `block` is scratch space. */
wo_status wo_read_conll(wo_lines *lines, wo_buffer *block, wo_batch *batch, wo_error *error);
