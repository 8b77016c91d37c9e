#include "core/formats/conll_reader.h"

#include "core/formats/conll.h"
#include "core/formats/line_shape.h"
#include "core/formats/sentence.h"

/* Some parsers stop after the relation. */
enum { MIN_COLUMNS = CONLL_DEPREL + 1 };

static bool marks_empty_sentence(wo_text line) {
    wo_text text;
    return wo_conll_comment(line, "text", &text) && !text.size;
}

/* Adds a line to the block, with its columns in the order of CoNLL-U. `rows` counts the lines that
 * are no comments. */
static wo_status keep_line(wo_text line, wo_conll_columns *layout, wo_buffer *block, size_t *rows,
                           wo_error *error) {
    /* Where the id does not come first, a row may start with the word `#`. */
    bool comment = line.data[0] == '#' && (layout->places[CONLL_ID] == 1 || !layout->count ||
                                           wo_split(line, '\t', NULL, 0) != layout->count);
    wo_text names;
    *rows += !comment;
    if (comment && wo_conll_comment(line, "global.columns", &names))
        return wo_read_conll_columns(line, layout, block, error);
    if (!comment && layout->count) return wo_put_standard_row(layout, line, *rows, block, error);
    wo_put_text(block, line);
    return WO_OK;
}

/* Gathers a sentence's lines, and counts those that are not comments in `rows`. Comments that stand
 * alone go with the next sentence. */
static wo_status gather(wo_lines *lines, wo_conll_columns *layout, wo_buffer *block, size_t *rows,
                        size_t *first_line, wo_error *error) {
    bool found = false;
    block->size = *rows = 0;
    for (size_t kept = 0;;) {
        wo_text line;
        WO_TRY(wo_lines_next(lines, &line, error));
        if (!line.data) break;
        line = wo_trimmed(line);
        if (!line.size && found) break;
        if (!line.size) continue;
        if (keep_line(line, layout, block, rows, error)) {
            wo_lines_locate(lines, error);
            return WO_BAD_INPUT;
        }
        if (*rows || marks_empty_sentence(line)) found = true;
        /* Counting back from here keeps blank lines among comments from shifting a word's line. */
        *first_line = wo_lines_number(lines) - kept;
        kept++;
        wo_put_char(block, '\n');
    }
    if (!found) block->size = 0;
    return block->failed ? wo_no_memory(error) : WO_OK;
}

typedef struct columns {
    size_t length, headless;
    const char **words, **tags, **upos, **relations;
    int32_t *heads;
    size_t *lines;
} columns;

/* The line is in the batch's own copy of the block, so a field can be ended in place. */
static const char *terminated(wo_text field) {
    ((char *)field.data)[field.size] = '\0';
    return field.data;
}

/* Returns a tag or a relation, or `otherwise` if the field has none. */
static const char *label_in(wo_text field, const char *otherwise) {
    field = wo_conll_label(field);
    return field.size ? terminated(field) : otherwise;
}

static wo_status refuse_short_row(wo_text line, size_t count, wo_error *error) {
    wo_shape shape = wo_shape_of(line);
    if (shape == WO_SHAPE_UNTABBED_CONLL)
        return wo_fail(error, WO_BAD_INPUT, "this looks like %s; put one tab between its columns",
                       wo_shape_name(shape));
    return wo_fail(error, WO_BAD_INPUT,
                   "the line has %zu columns; CoNLL needs 10, separated by tabs%s", count,
                   count > 1 ? ", or a first line that names fewer, such as "
                               "# global.columns = ID FORM UPOS HEAD DEPREL"
                             : ", and # before a comment");
}

/* CoNLL-2008 and CoNLL-2009 have their heads two columns later, so they would seem to have none. */
static wo_status check_not_later_conll(const wo_text *fields, size_t count, wo_error *error) {
    int32_t head;
    if (count <= CONLL_COLUMNS || wo_parse_index(fields[CONLL_HEAD], &head)) return WO_OK;
    bool predicted = wo_parse_index(fields[CONLL_MISC], &head);
    if (!predicted && !wo_parse_index(fields[CONLL_DEPS], &head)) return WO_OK;
    bool of_2009 = predicted || wo_text_is(fields[CONLL_MISC], "_");
    return wo_fail(error, WO_BAD_INPUT,
                   "this looks like CoNLL-%s, whose columns are not those of CoNLL-U; choose them "
                   "with cut -f%s",
                   of_2009 ? "2009" : "2008", of_2009 ? "1-3,5-7,9,11" : "1-6,9,10");
}

static wo_status parse_row(wo_text line, columns *out, wo_error *error) {
    wo_text fields[CONLL_COLUMNS];
    wo_conll_id id;
    size_t count = wo_split(line, '\t', fields, CONLL_COLUMNS), at = out->length;
    if (count < MIN_COLUMNS) return refuse_short_row(line, count, error);
    WO_TRY(check_not_later_conll(fields, count, error));
    /* A spreadsheet may write word 1 as 1.0, which is no empty node. */
    if (!wo_parse_conll_id(fields[CONLL_ID], &id) ||
        (id.mark ? !id.minor : (size_t)id.major != at + 1))
        return wo_fail(error, WO_BAD_INPUT,
                       "word %zu has the id '%.*s'; number words from 1, and end each sentence "
                       "with a blank line",
                       at + 1, WO_QUOTE(fields[CONLL_ID]));
    if (id.mark) return WO_OK;
    if (!fields[CONLL_FORM].size)
        return wo_fail(error, WO_BAD_INPUT, "word %zu has no form; write _ for none", at + 1);
    out->heads[at] = -1;
    if (wo_text_is(fields[CONLL_HEAD], "_"))
        out->headless++;
    else if (!wo_parse_index(fields[CONLL_HEAD], &out->heads[at]))
        return wo_fail(error, WO_BAD_INPUT,
                       "the head '%.*s' is out of range; write a word's id, or 0 for a root",
                       WO_QUOTE(fields[CONLL_HEAD]));
    /* Some tokenisers keep a run of spaces as a word. */
    wo_text form = wo_trimmed(fields[CONLL_FORM]);
    out->words[at] = terminated(form.size ? form : fields[CONLL_FORM]);
    const char *upos = label_in(fields[CONLL_UPOS], NULL);
    out->tags[at] = label_in(fields[CONLL_XPOS], upos ? upos : "_");
    out->upos[at] = upos ? upos : out->tags[at];
    out->relations[at] = label_in(fields[CONLL_DEPREL], "_");
    out->length++;
    return WO_OK;
}

static wo_status check_heads(const columns *parsed, size_t *bad_word, wo_error *error) {
    if (!parsed->headless) return wo_check_tree(parsed->heads, parsed->length, bad_word, error);
    if (parsed->headless == parsed->length) return WO_OK;
    for (*bad_word = 0; parsed->heads[*bad_word] >= 0;) ++*bad_word;
    return wo_fail(error, WO_BAD_INPUT, "word %zu has no head; give every word one, or none",
                   *bad_word + 1);
}

/* `line` comes in as the number of the block's first line. On failure it is that of the line at
 * fault. */
static wo_status parse_block(wo_text block, columns *out, size_t *line, wo_error *error) {
    for (wo_text row; wo_next_conll_line(&block, &row); ++*line) {
        if (row.data[0] == '#') continue;
        out->lines[out->length] = *line;
        WO_TRY(parse_row(row, out, error));
    }
    size_t bad_word = 0;
    wo_status status = check_heads(out, &bad_word, error);
    if (status) *line = out->lines[bad_word];
    return status;
}

wo_status wo_read_conll(wo_lines *lines, wo_conll_columns *layout, wo_buffer *block,
                        wo_batch *batch, wo_error *error) {
    size_t rows, first_line = 0;
    WO_TRY(gather(lines, layout, block, &rows, &first_line, error));
    if (!block->size) return WO_OK;

    wo_arena *arena = &batch->arena;
    wo_text text = {block->data, block->size};
    wo_record record = {.line = first_line, .conll = wo_arena_string(arena, text)};
    text.data = wo_arena_string(arena, text);
    columns parsed = {.words = WO_TAKE(arena, const char *, rows),
                      .tags = WO_TAKE(arena, const char *, rows),
                      .upos = WO_TAKE(arena, const char *, rows),
                      .relations = WO_TAKE(arena, const char *, rows),
                      .heads = WO_TAKE(arena, int32_t, rows),
                      .lines = WO_TAKE(arena, size_t, rows)};
    if (arena->failed) return wo_no_memory(error);
    size_t line = first_line;
    if (parse_block(text, &parsed, &line, error))
        return wo_locate(error, WO_BAD_INPUT, "%s:%zu: sentence %zu", wo_lines_name(lines), line,
                         batch->preceding + batch->count + 1);

    record.upos = parsed.upos;
    record.sentence = (wo_sentence){.length = parsed.length,
                                    .words = parsed.words,
                                    .tags = wo_column_or_null(parsed.tags, parsed.length),
                                    .relations = parsed.headless ? NULL : parsed.relations,
                                    .heads = parsed.headless ? NULL : parsed.heads};
    return wo_batch_append(batch, record, error);
}
