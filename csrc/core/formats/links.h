/* A sentence's word links. */
#pragma once

#include "core/base/buffer.h"
#include "core/base/error.h"

/* Sorts by source then target, drops repeats, and returns how many are left. */
size_t wo_sort_links(wo_link *links, size_t count);
/* Refuses a negative position, or a source position outside `length` words. */
wo_status wo_check_links(const wo_link *links, size_t count, size_t length, wo_error *error);
/* Reads `3-4`, a possible link (`3p4` or `3?4`), or SimAlign's link with scores (`3-4-.9-.95`). */
bool wo_parse_link(wo_text text, wo_link *link);
/* Tells whether the text holds nothing but links. */
bool wo_are_links(wo_text text);
/* Writes the links as `0-1 2-0`, with no newline. */
void wo_put_links(wo_buffer *buffer, const wo_link *links, size_t count);
