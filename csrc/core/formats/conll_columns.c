#include "core/formats/conll_columns.h"

#include "core/formats/conll.h"

enum { MAX_COLUMNS = 64 };

static const char *const NAMES[CONLL_COLUMNS] = {"ID",    "FORM", "LEMMA",  "UPOS", "XPOS",
                                                 "FEATS", "HEAD", "DEPREL", "DEPS", "MISC"};

wo_status wo_read_conll_columns(wo_text comment, wo_conll_columns *columns, wo_buffer *out,
                                wo_error *error) {
    *columns = (wo_conll_columns){0};
    wo_put_string(out, "# global.columns =");
    for (size_t c = 0; c < CONLL_COLUMNS; c++) {
        wo_put_char(out, ' ');
        wo_put_string(out, NAMES[c]);
    }
    wo_text names = {0};
    wo_conll_comment(comment, "global.columns", &names);
    for (wo_text name; wo_next_item(&names, &name); columns->count++) {
        size_t c = 0;
        while (c < CONLL_COLUMNS && !wo_text_is(name, NAMES[c])) c++;
        if (columns->count == MAX_COLUMNS || (c < CONLL_COLUMNS && columns->places[c]))
            return wo_fail(error, WO_BAD_INPUT,
                           "global.columns repeats a column or has more than %d; name each once",
                           MAX_COLUMNS);
        if (c < CONLL_COLUMNS) {
            columns->places[c] = (uint8_t)(columns->count + 1);
            continue;
        }
        columns->others |= (uint64_t)1 << columns->count;
        wo_put_char(out, ' ');
        wo_put_text(out, name);
    }
    if (columns->places[CONLL_FORM]) return WO_OK;
    return wo_fail(error, WO_BAD_INPUT,
                   "global.columns names no FORM column; give a file that has the words");
}

wo_status wo_put_standard_row(const wo_conll_columns *columns, wo_text row, size_t id,
                              wo_buffer *out, wo_error *error) {
    wo_text fields[MAX_COLUMNS];
    size_t count = wo_split(row, '\t', fields, MAX_COLUMNS);
    if (count != columns->count)
        return wo_fail(error, WO_BAD_INPUT,
                       "the line has %zu columns, but global.columns names %zu; put one tab "
                       "between columns, and write _ in an empty one",
                       count, columns->count);
    for (size_t c = 0; c < CONLL_COLUMNS; c++) {
        if (c) wo_put_char(out, '\t');
        if (columns->places[c])
            wo_put_text(out, fields[columns->places[c] - 1]);
        else if (c == CONLL_ID)
            wo_put_integer(out, (int64_t)id);
        else
            wo_put_char(out, '_');
    }
    for (size_t c = 0; c < count; c++) {
        if (!(columns->others >> c & 1)) continue;
        wo_put_char(out, '\t');
        wo_put_text(out, fields[c]);
    }
    return WO_OK;
}
