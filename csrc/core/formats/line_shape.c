#include "core/formats/line_shape.h"

#include "core/base/trim.h"
#include "core/formats/bitext.h"
#include "core/formats/conll.h"
#include "core/formats/links.h"

static bool is_letter(char c) { return (c | 0x20) >= 'a' && (c | 0x20) <= 'z'; }

static bool has(wo_text text, char c) { return text.size && memchr(text.data, c, text.size); }

static bool is_one_of(char c, const char *choices) { return c && strchr(choices, c); }

bool wo_has_factors(wo_text token) {
    wo_text factors[2];
    return wo_split(token, '|', factors, 2) >= 2 && factors[0].size && factors[1].size;
}

bool wo_is_span_label(wo_text token) {
    return token.size > 2 && is_one_of(token.data[0], "BIESLU") && token.data[1] == '-';
}

static bool all_have_factors(wo_text line) {
    for (wo_text token; wo_next_item(&line, &token);)
        if (!wo_has_factors(token)) return false;
    return true;
}

static bool is_id(wo_text field) {
    wo_conll_id id;
    return wo_parse_conll_id(wo_trimmed(field), &id);
}

/* A row that is cut short is still CoNLL, unless it holds sentences, as a numbered table does. */
static bool is_conll_row(wo_text line) {
    wo_text id;
    size_t count = wo_split(line, '\t', &id, 1);
    return is_id(id) && (count > CONLL_DEPREL ? wo_count_tokens(line) < count
                                              : count > CONLL_UPOS && wo_count_tokens(line) == 1);
}

/* A sentence may open with a number too, so one field must be `_`, and the head must be in its
 * place. */
static bool fit_conll(const wo_text *fields, size_t count) {
    int32_t head;
    size_t absent = 0;
    if (count <= CONLL_DEPREL || !is_id(fields[CONLL_ID])) return false;
    for (size_t c = CONLL_LEMMA; c < count && c < CONLL_COLUMNS; c++)
        absent += wo_text_is(fields[c], "_");
    return absent &&
           (wo_text_is(fields[CONLL_HEAD], "_") || wo_parse_index(fields[CONLL_HEAD], &head));
}

static bool is_untabbed_conll_row(wo_text line) {
    wo_text fields[CONLL_COLUMNS], item;
    size_t count = 0;
    for (wo_text rest = line; wo_next_item(&rest, &item); count++)
        if (count < CONLL_COLUMNS) fields[count] = item;
    return fit_conll(fields, count) ||
           fit_conll(fields, wo_split(line, ',', fields, CONLL_COLUMNS)) ||
           fit_conll(fields, wo_split(line, ';', fields, CONLL_COLUMNS));
}

/* A tokeniser would have parted the quotes from the brackets and the colon. Python's own way of
 * printing lists and dictionaries counts too. */
static bool is_json(wo_text line) {
    char first = line.data[0], last = line.data[line.size - 1];
    if (first == '{') return wo_text_has(line, "\":") || wo_text_has(line, "':");
    return first == '[' && is_one_of(last, "],") && line.size > 2 &&
           (wo_text_starts(line, "[{") || wo_text_has(line, "\"]") || wo_text_has(line, "']"));
}

static bool has_quoted_cells(wo_text line) {
    if (line.size < 4 || line.data[0] != '"' || line.data[1] == ' ' ||
        line.data[line.size - 1] != '"')
        return false;
    for (const char *separator = "\t,;|"; *separator; separator++)
        if (wo_text_has(line, (char[]){'"', *separator, '"', '\0'})) return true;
    return false;
}

/* A tree's first bracket holds the whole line, and more brackets open within it. A sentence in
 * parentheses may hold one aside, so a single inner bracket must follow a label in capitals. */
static bool is_tree(wo_text line) {
    bool round = line.data[0] == '(';
    if (!round && !is_one_of(line.data[0], "[<")) return false;
    size_t depth = 0, opened = 0, at = 0;
    do {
        bool opens = is_one_of(line.data[at], round ? "(" : "[<");
        depth += opens;
        opened += opens;
        depth -= is_one_of(line.data[at], round ? ")" : "]>");
    } while (++at < line.size && depth);
    wo_text rest = {line.data + 1, line.size - 1}, label = {0}, next = {0};
    bool labelled =
        wo_next_item(&rest, &label) && label.data[0] >= 'A' && label.data[0] <= 'Z' &&
        !has(label, ')') && (label.size == 1 || label.data[1] < 'a') &&
        (wo_next_item(&rest, &next) ? next.data[0] == '(' : label.data == line.data + 1);
    bool tight = !wo_text_starts(line, "( ") || wo_text_starts(line, "( (");
    /* A tree may also be spread over lines, each of which opens with a label. */
    return (round && labelled) || (tight && at == line.size && !depth && opened > 2);
}

/* A lone `<unk>` or `<2ja>` is a word. Markup has an attribute, a closing tag or a declaration. */
static bool has_markup(wo_text line) {
    const char *end = line.data + line.size;
    for (const char *at = line.data; (at = memchr(at, '<', (size_t)(end - at))) && ++at < end;) {
        const char *close = memchr(at, '>', (size_t)(end - at));
        if (!close) return false;
        wo_text tag = {at, (size_t)(close - at)};
        if (is_letter(*at) ? (has(tag, '=') && has(tag, ' ')) || close[-1] == '/'
                           : tag.size > 1 && is_one_of(*at, "/?!") &&
                                 (is_letter(at[1]) || wo_text_starts(tag, "!--")))
            return true;
        at = close;
    }
    return false;
}

wo_shape wo_shape_of(wo_text line) {
    wo_bitext_line row;
    bool tabs = has(line, '\t'), bars = has(line, '|');
    if ((tabs || bars) && wo_split_aligned_row(line, &row) && !wo_is_blank(row.links) &&
        !wo_are_links(row.source))
        return WO_SHAPE_ALIGNED_ROW;
    line = wo_trimmed(line);
    if (line.data[0] >= '0' && line.data[0] <= '9') {
        if (tabs && is_conll_row(line)) return WO_SHAPE_CONLL;
        if (is_untabbed_conll_row(line)) return WO_SHAPE_UNTABBED_CONLL;
        if (wo_are_links(line) && wo_count_tokens(line) > 1) return WO_SHAPE_LINKS;
    }
    if (is_json(line)) return WO_SHAPE_JSON;
    if (has_quoted_cells(line)) return WO_SHAPE_QUOTED_CELLS;
    if ((bars && wo_text_has(line, "| | |")) || wo_text_has(line, "&#124; &#124; &#124;"))
        return WO_SHAPE_TOKENISED_BARS;
    if (bars && all_have_factors(line)) return WO_SHAPE_FACTORS;
    if (bars && wo_text_has(line, "|||")) return WO_SHAPE_BARS;
    if (has_markup(line)) return WO_SHAPE_MARKUP;
    return is_tree(line) ? WO_SHAPE_TREE : WO_SHAPE_WORDS;
}

const char *wo_shape_name(wo_shape shape) {
    static const char *const names[WO_SHAPES] = {
        [WO_SHAPE_WORDS] = "plain text",
        [WO_SHAPE_FACTORS] = "words with factors",
        [WO_SHAPE_LINKS] = "word links",
        [WO_SHAPE_TREE] = "a bracketed tree",
        [WO_SHAPE_MARKUP] = "XML markup",
        [WO_SHAPE_QUOTED_CELLS] = "a table with its cells in quotes",
        [WO_SHAPE_TOKENISED_BARS] = "a bitext whose ||| a tokeniser has split",
        [WO_SHAPE_JSON] = "JSON",
        [WO_SHAPE_BARS] = "fields with ||| between them",
        [WO_SHAPE_ALIGNED_ROW] = "a table of source, target and links",
        [WO_SHAPE_UNTABBED_CONLL] = "CoNLL-U whose tabs became spaces or other separators",
        [WO_SHAPE_CONLL] = "CoNLL-U"};
    return names[shape];
}
