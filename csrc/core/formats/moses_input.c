#include "core/formats/moses_input.h"

#include <strings.h>

#include "core/base/trim.h"
#include "core/formats/line_shape.h"

/* Returns where `part` first stands in the text, in either case, or else the text's size. */
static size_t find(wo_text text, const char *part) {
    for (size_t at = 0; at + strlen(part) <= text.size; at++)
        if (strncasecmp(text.data + at, part, strlen(part)) == 0) return at;
    return text.size;
}

static void check_id(wo_lines *lines, wo_text tag) {
    size_t start = find(tag, " id"), number = wo_lines_number(lines);
    if (start == tag.size) return;
    for (start += 3; start < tag.size && strchr(" =\"'", tag.data[start]);) start++;
    wo_text id = {tag.data + start, 0};
    while (start + id.size < tag.size && !strchr(" \"'", id.data[id.size])) id.size++;
    int32_t value;
    if (!wo_parse_index(id, &value) || (size_t)value != number - 1)
        wo_lines_warn(lines, number,
                      "this <seg> has the id %.*s, but is sentence %zu here; unlike Moses, "
                      "wordorder numbers and orders translations by their lines, from 0",
                      WO_QUOTE(id), number - 1);
}

wo_status wo_unwrap_moses_line(wo_lines *lines, wo_text *line, wo_error *error) {
    if (!wo_text_has(*line, "<")) return WO_OK;
    if (wo_text_has(*line, "<dlt "))
        return WO_BAD_LINE(lines, error,
                           "<dlt> changes Moses' caches, which this decoder lacks; remove the tag");
    wo_text text = wo_trimmed(*line);
    size_t close = find(text, ">");
    if (find(text, "<seg") || close == text.size) return WO_OK;
    check_id(lines, (wo_text){text.data, close});
    *line = (wo_text){text.data + close + 1, text.size - close - 1};
    line->size = find(*line, "</seg>");
    return WO_OK;
}

void wo_warn_of_moses_factors(wo_lines *lines, wo_text line) {
    if (!wo_text_has(line, "|")) return;
    for (wo_text token; wo_next_item(&line, &token);)
        if (wo_has_factors(token))
            wo_lines_warn(lines, wo_lines_number(lines),
                          "'%.*s' is read as one word, where Moses would read only what comes "
                          "before the |; write | as &#124; to have both read it alike",
                          WO_QUOTE(token));
}
