/* What Moses does to a line of its input before it splits it into words. */
#pragma once

#include "core/formats/lines.h"

/* Takes `<seg ...>` and `</seg>` off the line last taken, and refuses markup that we do not obey.
 */
wo_status wo_unwrap_moses_line(wo_lines *lines, wo_text *line, wo_error *error);
/* Warns if that line, which is plain text, has a token that Moses would split into factors. */
void wo_warn_of_moses_factors(wo_lines *lines, wo_text line);
