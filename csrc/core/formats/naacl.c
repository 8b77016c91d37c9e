#include "core/formats/naacl.h"

#include <stdlib.h>

#include "core/base/array.h"
#include "core/formats/bitext.h"

/* Numbers further apart than this are ids of some other kind. */
enum { MAX_UNLINKED_SENTENCES = 10000 };

bool wo_parse_naacl_line(wo_text line, wo_naacl_link *parsed) {
    int32_t *numbers[] = {&parsed->sentence, &parsed->link.source, &parsed->link.target};
    wo_text item;
    for (size_t i = 0; i < 3; i++)
        if (!wo_next_item(&line, &item) || !wo_parse_index(item, numbers[i])) return false;
    bool labelled = false, scored = false;
    while (wo_next_item(&line, &item)) {
        bool *seen = wo_text_is(item, "S") || wo_text_is(item, "P") ? &labelled : &scored;
        /* A confidence is at most 1, so a longer line of positions is not taken for this format. */
        bool confidence = wo_is_score(item) && (wo_text_has(item, ".") || wo_text_is(item, "1"));
        if (*seen || (seen == &scored && !confidence)) return false;
        *seen = true;
    }
    return true;
}

static int compare_sentences(const void *left, const void *right) {
    const wo_naacl_link *a = left, *b = right;
    if (a->sentence != b->sentence) return a->sentence < b->sentence ? -1 : 1;
    return (a->line > b->line) - (a->line < b->line);
}

wo_status wo_read_naacl(wo_lines *lines, wo_naacl_links *links, wo_error *error) {
    for (;;) {
        wo_text line;
        WO_TRY(wo_lines_next(lines, &line, error));
        if (!line.data) break;
        if (wo_is_blank(line)) continue;
        wo_naacl_link parsed = {.line = wo_lines_number(lines)};
        if (!wo_parse_naacl_line(line, &parsed) || !parsed.sentence)
            return WO_BAD_LINE(lines, error,
                               "'%.*s' is not a link; write source-target pairs, such as 0-1 2-0, "
                               "or NAACL 2003's `sentence source target`, counted from 1",
                               WO_QUOTE(line));
        if (!WO_PUSH(*links, parsed)) return wo_no_memory(error);
    }
    if (links->count) qsort(links->items, links->count, sizeof *links->items, compare_sentences);
    int32_t previous = 0;
    for (size_t i = 0; i < links->count; previous = links->items[i++].sentence)
        if (links->items[i].sentence - previous > MAX_UNLINKED_SENTENCES)
            return wo_fail(error, WO_BAD_INPUT,
                           "%s:%zu: these NAACL 2003 links jump from sentence %d to %d; number "
                           "the sentences by their place in the text, from 1",
                           wo_lines_name(lines), links->items[i].line, previous,
                           links->items[i].sentence);
    return WO_OK;
}
