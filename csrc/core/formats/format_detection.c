#include "core/formats/format_detection.h"

#include "core/base/trim.h"
#include "core/formats/conll.h"
#include "core/formats/line_shape.h"
#include "core/formats/moses_input.h"
#include "core/formats/table_detection.h"

enum { SAMPLE_LINES = 256 };

typedef struct sample {
    wo_text lines[SAMPLE_LINES];
    size_t count;
    size_t voters;           /* the lines that are neither blank nor comments */
    size_t votes[WO_SHAPES]; /* how many of them have each shape */
    size_t first[WO_SHAPES]; /* the number of the first line with it */
    size_t first_voter;
    size_t tokens, factored_tokens;
    size_t lader_lines;
    bool lader_sentence; /* one of them cannot be a token and two labels */
} sample;

bool wo_split_lader(wo_text line, wo_text fields[3]) {
    return wo_split(line, '\t', fields, 3) == 3 &&
           wo_count_tokens(fields[0]) == wo_count_tokens(fields[1]) &&
           wo_count_tokens(fields[0]) == wo_count_tokens(fields[2]);
}

static bool is_comment(wo_text line) { return wo_text_starts(line, "#"); }

/* A filter must answer a pipe line by line, so the sample waits only for the first line that is no
 * comment. */
static wo_status take_sample(wo_lines *lines, sample *file, wo_error *error) {
    size_t needed = 0;
    for (wo_text line = wo_text_of("");
         needed < SAMPLE_LINES && line.data && (wo_is_blank(line) || is_comment(line));)
        WO_TRY(wo_lines_peek(lines, needed++, &line, error));
    file->count = SAMPLE_LINES;
    return wo_lines_sample(lines, needed, file->lines, &file->count, error);
}

static void count_vote(sample *file, wo_text line, size_t number) {
    wo_shape shape = wo_shape_of(line);
    if (!file->voters++) file->first_voter = number;
    if (!file->votes[shape]++) file->first[shape] = number;
    wo_text fields[3];
    int32_t word_class;
    if (wo_split_lader(line, fields)) {
        file->lader_lines++;
        file->lader_sentence |= wo_count_tokens(fields[0]) > 1 ||
                                (file->count == 1 && wo_parse_index(fields[2], &word_class));
    }
    for (wo_text token; wo_next_item(&line, &token); file->tokens++)
        file->factored_tokens += wo_has_factors(token);
}

static void count_votes(sample *file, bool with_comments) {
    for (size_t i = 0; i < file->count; i++)
        if (!wo_is_blank(file->lines[i]) && (with_comments || !is_comment(file->lines[i])))
            count_vote(file, file->lines[i], i + 1);
}

/* Returns the commonest shape other than words, if at least half of the lines have it. */
static wo_shape usual_shape(const sample *file) {
    wo_shape best = WO_SHAPE_WORDS + 1;
    for (wo_shape shape = best; shape < WO_SHAPES; shape++)
        if (file->votes[shape] >= file->votes[best]) best = shape;
    return file->voters && 2 * file->votes[best] >= file->voters ? best : WO_SHAPE_WORDS;
}

static bool starts_with(const sample *file, size_t index, const char *prefix) {
    return index < file->count && wo_text_starts(wo_trimmed(file->lines[index]), prefix);
}

/* Some files say what they are as they open, though most of their lines do not show it. */
static wo_shape announced_shape(const sample *file) {
    wo_text value;
    for (size_t i = 0; i < (file->voters ? file->first_voter : file->count); i++)
        if (wo_conll_comment(file->lines[i], "global.columns", &value) ||
            (wo_conll_comment(file->lines[i], "text", &value) && !value.size))
            return WO_SHAPE_CONLL;
    if (starts_with(file, 0, "# Sentence pair (")) return WO_SHAPE_LINKS;
    if (starts_with(file, 0, "<?xml") || starts_with(file, 0, "<!DOCTYPE")) return WO_SHAPE_MARKUP;
    if (!file->voters) return WO_SHAPE_WORDS;
    size_t index = file->first_voter - 1;
    wo_text opening = wo_trimmed(file->lines[index]);
    if ((wo_text_is(opening, "{") || wo_text_is(opening, "[") || wo_text_is(opening, "[{")) &&
        (starts_with(file, index + 1, "\"") || starts_with(file, index + 1, "{") ||
         starts_with(file, index + 1, "[")))
        return WO_SHAPE_JSON;
    if (opening.data[0] == '(' && file->votes[WO_SHAPE_TREE] && starts_with(file, index + 1, "(") &&
        file->lines[index + 1].data[0] != '(')
        return WO_SHAPE_TREE;
    /* A document's text may lie between lines that hold its tags alone. */
    if (opening.data[0] == '<' && opening.data[opening.size - 1] == '>')
        for (size_t i = index + 1; i < file->count; i++)
            if (starts_with(file, i, "</") || starts_with(file, i, "<seg")) return WO_SHAPE_MARKUP;
    return WO_SHAPE_WORDS;
}

static wo_status refuse(const wo_lines *lines, size_t number, const char *name, const char *remedy,
                        wo_error *error) {
    return wo_fail(error, WO_BAD_INPUT, "%s:%zu: this looks like %s; %s", wo_lines_name(lines),
                   number ? number : 1, name, remedy);
}

static const char *remedy_for(wo_shape shape, wo_text line) {
    switch (shape) {
    case WO_SHAPE_LINKS:
        return "give sentences here, and check that two files are not swapped";
    case WO_SHAPE_TREE:
        return "give its words alone, a sentence a line, or convert it to CoNLL-U";
    case WO_SHAPE_MARKUP:
        return "take the text out of its tags, and write < as &lt; where it is part of a word";
    case WO_SHAPE_QUOTED_CELLS:
        return "save it with tabs and without quotes";
    case WO_SHAPE_TOKENISED_BARS:
        return "tokenise each side alone, and then join them with |||";
    case WO_SHAPE_JSON:
        return wo_text_starts(line, "{") && wo_text_has(line, "\"tokens\"")
                   ? "pass --format jsonl"
                   : "write out the tokens, a sentence a line";
    case WO_SHAPE_ALIGNED_ROW:
        return "cut out the column that you mean, or pass --format bitext for its sentences";
    default:
        return "put one tab between its columns";
    }
}

static wo_status check_not_table(const wo_sentence_reader *reader, const sample *file,
                                 wo_table_guess table, wo_error *error) {
    static const char *const names[] = {
        [WO_TOKEN_COLUMNS] = "columns with a token on each line",
        [WO_NUMBERED_COLUMNS] = "columns with an id and a token on each line",
        [WO_TAB_TABLE] = "a table, since the line has tabs but is neither CoNLL nor Lader's format",
        [WO_COMMA_TABLE] = "a table, such as a CSV file"};
    static const char *const remedies[] = {
        [WO_TOKEN_COLUMNS] = "pass --format columns, or put each sentence's words on one line",
        [WO_NUMBERED_COLUMNS] = "cut away the columns that come before the words",
        [WO_TAB_TABLE] = "cut out the column that holds the sentences, as with cut -f1",
        [WO_COMMA_TABLE] = "save the column that holds the sentences alone, a sentence a line"};
    if (table.sure)
        return refuse(reader->lines, file->first_voter, names[table.kind], remedies[table.kind],
                      error);
    if (table.kind)
        wo_lines_warn(reader->lines, file->first_voter,
                      "each line is read as a sentence, but this could be %s; if it is, %s",
                      names[table.kind], remedies[table.kind]);
    return WO_OK;
}

wo_status wo_detect_format(wo_sentence_reader *reader, wo_error *error) {
    sample file = {0};
    WO_TRY(take_sample(reader->lines, &file, error));
    count_votes(&file, false);
    wo_shape shape = announced_shape(&file);
    if (!file.voters) count_votes(&file, true);
    if (shape == WO_SHAPE_WORDS) shape = usual_shape(&file);
    if (shape == WO_SHAPE_MARKUP && reader->for_moses) shape = WO_SHAPE_WORDS;

    reader->detected = true;
    if (shape == WO_SHAPE_CONLL) {
        reader->format = WO_FORMAT_CONLLU;
    } else if (shape == WO_SHAPE_BARS || (shape == WO_SHAPE_ALIGNED_ROW && reader->with_links)) {
        reader->format = WO_FORMAT_BITEXT;
    } else if (shape != WO_SHAPE_WORDS && shape != WO_SHAPE_FACTORS) {
        size_t number = file.first[shape] ? file.first[shape] : 1;
        return refuse(reader->lines, number, wo_shape_name(shape),
                      remedy_for(shape, file.lines[number - 1]), error);
    } else if (file.lader_sentence && 2 * file.lader_lines >= file.voters) {
        reader->format = WO_FORMAT_LADER;
    } else if (2 * file.factored_tokens > file.tokens) {
        reader->format = WO_FORMAT_FACTORS;
    } else {
        WO_TRY(check_not_table(reader, &file, wo_guess_table(file.lines, file.count), error));
        reader->format = WO_FORMAT_TEXT;
    }
    return WO_OK;
}

/* Tells whether a line is like Lader's, or is a short one that ends in the label of a span. */
static bool is_like_a_row(wo_text line) {
    enum { MAX_LABELLED_ROW_BYTES = 80 };
    wo_text fields[3], last = {0};
    if (wo_text_has(line, "\t") && wo_split_lader(line, fields) && wo_count_tokens(fields[0]) > 1)
        return true;
    if (line.size > MAX_LABELLED_ROW_BYTES || !wo_text_has(line, "B-")) return false;
    size_t count = 0;
    for (wo_text item; wo_next_item(&line, &item); count++) last = item;
    return count > 1 && count <= 4 && wo_is_span_label(last) && last.data[2] < 'a' &&
           last.data[2] >= 'A';
}

static bool has_only_no_break_spaces(wo_text line) {
    if (wo_text_has(line, " ")) return false;
    size_t count = 0;
    for (size_t at = 1; at < line.size; at++)
        count += line.data[at - 1] == '\xc2' && line.data[at] == '\xa0';
    return count > 1;
}

static wo_status check_text_line(wo_lines *lines, wo_text line, wo_error *error) {
    wo_shape shape = wo_shape_of(line);
    if (shape == WO_SHAPE_WORDS && is_like_a_row(line))
        wo_lines_warn(lines, wo_lines_number(lines),
                      "this line is read as one sentence, like the others, but looks like a row "
                      "of columns; mend it if it is one");
    if (shape == WO_SHAPE_WORDS && has_only_no_break_spaces(line))
        wo_lines_warn(lines, wo_lines_number(lines),
                      "this line is one token, since its spaces are all no-break spaces (U+00A0); "
                      "put ordinary spaces between words");
    if (shape == WO_SHAPE_WORDS) return WO_OK;
    /* Sentences from the web hold tags, brackets, scores and menus such as `Home|Contact`. */
    bool few_factors = shape == WO_SHAPE_FACTORS && wo_count_tokens(line) < 3;
    if (few_factors && wo_count_tokens(line) == 1) return WO_OK;
    if (few_factors || (shape > WO_SHAPE_FACTORS && shape < WO_SHAPE_JSON)) {
        wo_lines_warn(lines, wo_lines_number(lines),
                      "this line is read as plain text, like the others, but looks like %s; mend "
                      "it if it is no sentence",
                      wo_shape_name(shape));
        return WO_OK;
    }
    bool could_be_text = shape == WO_SHAPE_BARS || shape == WO_SHAPE_JSON;
    return WO_BAD_LINE(lines, error,
                       "this line looks like %s, but the file was taken for plain text; keep to "
                       "one format in a file%s",
                       wo_shape_name(shape),
                       could_be_text ? ", or pass --format text if the line is one sentence" : "");
}

wo_status wo_check_detected_line(const wo_sentence_reader *reader, wo_text line, wo_error *error) {
    if (memchr(line.data, '\r', line.size))
        wo_lines_warn(reader->lines, wo_lines_number(reader->lines),
                      "this line holds a carriage return (CR), which is read as part of a word; "
                      "if it ends a sentence, give all lines the same ending");
    if (reader->format == WO_FORMAT_TEXT && reader->for_moses)
        wo_warn_of_moses_factors(reader->lines, line);
    if (reader->format == WO_FORMAT_TEXT) return check_text_line(reader->lines, line, error);
    if (reader->format != WO_FORMAT_FACTORS) return WO_OK;
    if (memchr(line.data, '|', line.size)) return WO_OK;
    return WO_BAD_LINE(reader->lines, error,
                       "this line has no factors, but the file was taken for word|tag factors; "
                       "pass --format factors if it may lack them, or --format text if | is part "
                       "of the words");
}
