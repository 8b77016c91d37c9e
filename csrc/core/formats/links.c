#include "core/formats/links.h"

#include <stdlib.h>

static int compare_links(const void *left, const void *right) {
    const wo_link *a = left, *b = right;
    if (a->source != b->source) return a->source < b->source ? -1 : 1;
    return (a->target > b->target) - (a->target < b->target);
}

size_t wo_sort_links(wo_link *links, size_t count) {
    size_t kept = 1;
    while (kept < count && compare_links(&links[kept - 1], &links[kept]) < 0) kept++;
    if (kept >= count) return count;
    qsort(links, count, sizeof *links, compare_links);
    kept = 1;
    for (size_t i = 1; i < count; i++)
        if (compare_links(&links[kept - 1], &links[i])) links[kept++] = links[i];
    return kept;
}

wo_status wo_check_links(const wo_link *links, size_t count, size_t length, wo_error *error) {
    for (size_t i = 0; i < count; i++)
        if (links[i].source < 0 || links[i].target < 0 || (size_t)links[i].source >= length)
            return wo_fail(error, WO_BAD_INPUT,
                           "link %d-%d is out of range for %zu source words; links are "
                           "source-target pairs counted from 0",
                           links[i].source, links[i].target, length);
    return WO_OK;
}

/* Takes the digits that open `text`, as a number. */
static bool take_index(wo_text *text, int32_t *value) {
    wo_text digits = {text->data, 0};
    while (digits.size < text->size && text->data[digits.size] >= '0' &&
           text->data[digits.size] <= '9')
        digits.size++;
    *text = (wo_text){digits.data + digits.size, text->size - digits.size};
    return wo_parse_index(digits, value);
}

bool wo_parse_link(wo_text text, wo_link *link) {
    if (!take_index(&text, &link->source) || !text.size || !memchr("-pP?", text.data[0], 4))
        return false;
    text = (wo_text){text.data + 1, text.size - 1};
    return take_index(&text, &link->target) &&
           (!text.size || wo_text_starts(text, "-.") || wo_text_starts(text, "-0."));
}

bool wo_are_links(wo_text text) {
    wo_link link;
    for (wo_text item; wo_next_item(&text, &item);)
        if (!wo_parse_link(item, &link)) return false;
    return true;
}

void wo_put_links(wo_buffer *buffer, const wo_link *links, size_t count) {
    for (size_t i = 0; i < count; i++) {
        if (i) wo_put_char(buffer, ' ');
        wo_put_integer(buffer, links[i].source);
        wo_put_char(buffer, '-');
        wo_put_integer(buffer, links[i].target);
    }
}
