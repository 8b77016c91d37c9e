/* A language model as a compiled file. */
#pragma once

#include "core/base/mapped_writer.h"
#include "lm/lm.h"

/* Reads a model in ARPA format, and writes it compiled. */
wo_status wo_lm_compile(wo_lines *lines, const wo_mapped_destination *destination,
                        const wo_progress *progress, wo_error *error);

/* Maps a compiled model. If `lazily`, only its words are checked now, and scores may be used only
 * after wo_mapped_status has passed its `file`. Otherwise all of it is checked now. */
wo_status wo_lm_open(const char *path, bool lazily, wo_lm **lm, wo_error *error);
