/* The format of the NAACL 2003 shared task, in which many sets of manual links come. Each line is
 * `sentence source target [S|P] [confidence]`. All three count from 1, and position 0 is no word.
 */
#pragma once

#include "core/formats/lines.h"

typedef struct wo_naacl_link {
    int32_t sentence;
    wo_link link;
    size_t line;
} wo_naacl_link;

typedef struct wo_naacl_links {
    wo_naacl_link *items; /* sorted by sentence; the caller frees them */
    size_t count, capacity;
    size_t taken;
} wo_naacl_links;

bool wo_parse_naacl_line(wo_text line, wo_naacl_link *parsed);
/* Reads the rest of the file, since its lines may come in any order. */
wo_status wo_read_naacl(wo_lines *lines, wo_naacl_links *links, wo_error *error);
