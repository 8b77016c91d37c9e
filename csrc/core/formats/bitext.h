/* Lines that hold a sentence, its translation and perhaps their links. */
#pragma once

#include "core/base/text.h"

typedef struct wo_bitext_line {
    wo_text source, target, links;
} wo_bitext_line;

/* Splits at each `|||` that stands between blanks, stores the first `capacity` fields, and counts
 * them all. */
size_t wo_split_at_bars(wo_text line, wo_text *fields, size_t capacity);

/* Splits a row of source, target and links, which tabs or `|||` separate. An id may come before
 * them if tabs do, and a score after them. Returns false if the line is anything else. */
bool wo_split_aligned_row(wo_text line, wo_bitext_line *row);

/* Tells whether the text is one number, such as the score that ends a line of fast_align. */
bool wo_is_score(wo_text text);
