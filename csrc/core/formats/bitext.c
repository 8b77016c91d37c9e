#include "core/formats/bitext.h"

#include "core/formats/links.h"

size_t wo_split_at_bars(wo_text line, wo_text *fields, size_t capacity) {
    size_t count = 0;
    wo_text field = line, item;
    if (line.size && memchr(line.data, '|', line.size))
        for (wo_text rest = line; wo_next_item(&rest, &item);) {
            if (!wo_text_is(item, "|||")) continue;
            if (count < capacity)
                fields[count] = (wo_text){field.data, (size_t)(item.data - field.data)};
            count++;
            field = rest;
        }
    if (count < capacity) fields[count] = field;
    return count + 1;
}

bool wo_is_score(wo_text text) {
    wo_text item;
    float score;
    return wo_next_item(&text, &item) && wo_is_blank(text) &&
           (wo_parse_float(item, &score) || wo_text_is(item, "-inf") || wo_text_is(item, "nan") ||
            wo_text_is(item, "-nan"));
}

bool wo_split_aligned_row(wo_text line, wo_bitext_line *row) {
    enum { MAX_FIELDS = 5 };
    wo_text fields[MAX_FIELDS];
    size_t count = wo_split_at_bars(line, fields, MAX_FIELDS);
    bool tabs = count == 1;
    if (tabs) count = wo_split(line, '\t', fields, MAX_FIELDS);
    if (count < 3 || count > MAX_FIELDS) return false;
    /* After the links may come a score, or the empty cell that a spreadsheet leaves. */
    if (count > 3 && (wo_is_score(fields[count - 1]) ||
                      (wo_is_blank(fields[count - 1]) && wo_are_links(fields[count - 2]))))
        count--;
    bool has_id = tabs && count == 4 && wo_count_tokens(fields[0]) == 1;
    if (count != 3u + has_id) return false;
    *row = (wo_bitext_line){fields[count - 3], fields[count - 2], fields[count - 1]};
    return wo_are_links(row->links);
}
