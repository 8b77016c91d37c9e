#include "core/formats/table_detection.h"

#include "core/base/trim.h"
#include "core/formats/line_shape.h"

enum {
    MAX_COLUMNS = 32,
    MANY_ROWS = 5 /* so many rows do not share a layout by chance */
};

static bool is_digit(char c) { return c >= '0' && c <= '9'; }

static bool has_any(wo_text text, char lowest, char highest) {
    for (size_t i = 0; i < text.size; i++)
        if (text.data[i] >= lowest && text.data[i] <= highest) return true;
    return false;
}

/* A header or a damaged row may differ from the rest. */
static bool nearly_all(size_t part, size_t whole) { return part && 5 * part >= 4 * whole; }

/* MeCab and its like end a sentence with EOS. */
static bool ends_sentence(wo_text line) { return wo_is_blank(line) || wo_text_is(line, "EOS"); }

static bool is_row(wo_text line) { return !ends_sentence(line) && !wo_text_starts(line, "# "); }

static size_t count_items(wo_text line) {
    size_t count = 0;
    for (wo_text item; wo_next_item(&line, &item);) count++;
    return count;
}

static size_t count_tab_fields(wo_text line) { return wo_split(wo_trimmed(line), '\t', NULL, 0); }

/* Prose has a space after a comma, but not within a number. A semicolon may end an escape. */
static size_t count_comma_fields(wo_text line) {
    if (wo_text_starts(line, "|") && line.data[line.size - 1] == '|')
        return wo_split(line, '|', NULL, 0) - 2 * (line.size > 1);
    size_t count = 1;
    bool in_escape = false;
    for (const char *at = line.data + 1; at + 1 < line.data + line.size; at++) {
        in_escape = at[-1] == '&' || (in_escape && at[-1] != ' ' && at[-1] != ';');
        count += (*at == ',' || (*at == ';' && !in_escape)) && at[1] != ' ' &&
                 !(is_digit(at[-1]) && is_digit(at[1]));
    }
    return count;
}

typedef struct sample {
    const wo_text *lines;
    size_t count, rows, with_tabs;
    size_t numbered; /* the rows that open with a number */
    size_t breaks;   /* how often a sentence ends between two rows */
} sample;

/* Returns the number of fields that nearly all rows have, or 0 if there is none. */
static size_t usual_width(const sample *file, size_t (*width_of)(wo_text)) {
    size_t rows_with[MAX_COLUMNS + 1] = {0};
    for (size_t i = 0; i < file->count; i++) {
        size_t width = is_row(file->lines[i]) ? width_of(file->lines[i]) : 0;
        if (width && width <= MAX_COLUMNS && nearly_all(++rows_with[width], file->rows))
            return width;
    }
    return 0;
}

/* Looks for a column that holds the labels of spans, or tags in capitals beside words that are not
 * in capitals. */
static wo_table_guess guess_by_labels(const sample *file, size_t width) {
    size_t spans[MAX_COLUMNS] = {0}, tags[MAX_COLUMNS] = {0}, words[MAX_COLUMNS] = {0};
    size_t outside[MAX_COLUMNS] = {0};
    for (size_t i = 0; i < file->count; i++) {
        wo_text rest = file->lines[i], item;
        for (size_t c = 0; is_row(file->lines[i]) && c < width && wo_next_item(&rest, &item); c++) {
            bool capitals = has_any(item, 'A', 'Z') && !has_any(item, 'a', 'z');
            spans[c] += wo_is_span_label(item);
            outside[c] += wo_text_is(item, "O");
            tags[c] += capitals;
            words[c] += !capitals && (has_any(item, 'a', 'z') || item.data[0] & 0x80);
        }
    }
    wo_table_guess guess = {WO_NO_TABLE, false};
    for (size_t c = 1; c < width; c++) {
        /* O is also a word, so alone it counts only in the last column, beside lower case. */
        bool labels = spans[c] || (c + 1 == width && words[0]);
        if (labels && nearly_all(spans[c] + outside[c], file->rows))
            return (wo_table_guess){WO_TOKEN_COLUMNS, true};
        if (!words[c] && 2 * tags[c] > file->rows && words[0] + words[1]) {
            guess.kind = WO_TOKEN_COLUMNS;
            guess.sure = file->breaks || file->rows >= MANY_ROWS || (width == 2 && file->rows > 2);
        }
    }
    return guess;
}

/* A stray tab in a sentence leaves words on both sides. A table has an id or a number in one
 * column, or sentences in two. */
static wo_table_guess guess_by_tabs(const sample *file) {
    size_t telling = 0, with_sentences = 0;
    for (size_t i = 0; i < file->count; i++) {
        if (!is_row(file->lines[i])) continue;
        wo_text fields[MAX_COLUMNS];
        size_t count = wo_split(file->lines[i], '\t', fields, MAX_COLUMNS), long_ones = 0, ids = 0;
        for (size_t c = 0; c < count && c < MAX_COLUMNS; c++) {
            if (wo_count_tokens(fields[c]) > 1)
                long_ones++;
            else
                ids += has_any(fields[c], '0', '9') || has_any(fields[c], '_', '_');
        }
        with_sentences += long_ones > 0;
        telling += long_ones > 1 || ids;
    }
    bool sure = 2 * telling >= file->rows, even = usual_width(file, count_tab_fields) > 1;
    if (even && !with_sentences) return (wo_table_guess){WO_TOKEN_COLUMNS, sure || file->breaks};
    if (even) return (wo_table_guess){WO_TAB_TABLE, sure || file->rows >= MANY_ROWS};
    /* Either some rows leave their last cells empty, or tabs stand for spaces throughout. */
    return (wo_table_guess){with_sentences ? WO_TAB_TABLE : WO_NO_TABLE, false};
}

/* MSTParser's own format has a line each for a sentence's words, tags, labels and heads. */
static bool has_rows_of_heads(const sample *file) {
    size_t count = 0;
    for (size_t i = 0; i < file->count; i++) {
        wo_text rest = file->lines[i], item;
        int32_t head;
        bool numbers = count_tab_fields(rest) > 1;
        while (numbers && wo_next_item(&rest, &item)) numbers = wo_parse_index(item, &head);
        count += numbers;
    }
    return count && 5 * count >= file->rows;
}

static wo_table_guess guess_by_layout(const sample *file) {
    size_t items = file->rows > 1 ? usual_width(file, count_items) : 0;
    wo_table_guess by_labels = guess_by_labels(file, items);
    if (by_labels.sure) return by_labels;
    if (has_rows_of_heads(file)) return (wo_table_guess){WO_TAB_TABLE, true};
    if (nearly_all(file->with_tabs, file->rows)) return guess_by_tabs(file);
    if (file->rows > 1 && usual_width(file, count_comma_fields) > 1)
        return (wo_table_guess){WO_COMMA_TABLE, true};
    /* Blocks of short lines with equally many items are columns, whatever their labels are. */
    if (items && items <= 4 && file->breaks && file->rows >= MANY_ROWS &&
        file->rows >= 2 * (file->breaks + 1))
        return (wo_table_guess){WO_TOKEN_COLUMNS, file->breaks >= MANY_ROWS};
    return by_labels;
}

wo_table_guess wo_guess_table(const wo_text *lines, size_t count) {
    sample file = {.lines = lines, .count = count};
    for (size_t i = 0; i < count; i++) {
        if (wo_text_starts(lines[i], "-DOCSTART-")) return (wo_table_guess){WO_TOKEN_COLUMNS, true};
        if (wo_text_starts(lines[i], "#begin document"))
            return (wo_table_guess){WO_NUMBERED_COLUMNS, true};
        if (!is_row(lines[i])) continue;
        file.breaks += file.rows && ends_sentence(lines[i - 1]);
        file.rows++;
        file.with_tabs += count_tab_fields(lines[i]) > 1;
        file.numbered += is_digit(wo_trimmed(lines[i]).data[0]);
    }
    wo_table_guess guess = guess_by_layout(&file);
    if (guess.kind == WO_TOKEN_COLUMNS && nearly_all(file.numbered, file.rows))
        guess.kind = WO_NUMBERED_COLUMNS;
    return guess;
}
