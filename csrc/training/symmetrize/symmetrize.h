/* Symmetrising the links that an aligner found in its two directions (Koehn and others, 2005). */
#pragma once

#include "core/base/buffer.h"
#include "core/formats/corpus.h"
#include "core/formats/link_reader.h"

/* Reads the links of sentence `index` from both readers. Appends their intersection to `links`, or
 * with `grow` what grow-diag-final-and makes of them, as sorted wo_links. `arena` is reset. */
wo_status wo_symmetrize(const wo_corpus *source, const wo_corpus *target, size_t index,
                        wo_link_reader *forward, wo_link_reader *reverse, bool grow,
                        wo_arena *arena, wo_buffer *links, wo_error *error);
