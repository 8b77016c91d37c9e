#include "core/formats/sentence_reader.h"

#include "core/formats/bitext.h"
#include "core/formats/format_detection.h"
#include "core/formats/line_shape.h"
#include "core/formats/moses_input.h"
#include "core/formats/sentence.h"

static wo_status split_bitext(wo_text line, wo_bitext_line *pair, wo_error *error) {
    wo_text fields[2];
    size_t count = wo_split_at_bars(line, fields, 2);
    if (count == 2) *pair = (wo_bitext_line){.source = fields[0], .target = fields[1]};
    if (count == 2 || wo_split_aligned_row(line, pair)) return WO_OK;
    if (count > 2)
        return wo_fail(error, WO_BAD_INPUT,
                       "the line has %zu fields between |||, as an n-best list or a phrase table "
                       "has, but a bitext line has two; cut out the field that you mean",
                       count);
    return wo_fail(
        error, WO_BAD_INPUT, "%s",
        wo_text_has(line, "|||")
            ? "||| touches a word; it needs a space on each side"
            : "a bitext line needs ||| between its two sides, and this has none; mend it");
}

/* Only `--format text` keeps a tab inside a token. Moses and the aligners split at it. */
static wo_text without_tabs(wo_text text, wo_arena *arena) {
    if (!text.size || !memchr(text.data, '\t', text.size)) return text;
    char *copy = wo_arena_string(arena, text);
    for (size_t i = 0; copy && i < text.size; i++)
        if (copy[i] == '\t') copy[i] = ' ';
    return copy ? (wo_text){copy, text.size} : text;
}

static wo_status parse_line(const wo_sentence_reader *reader, wo_text line, wo_arena *arena,
                            wo_sentence *sentence, wo_error *error) {
    wo_text fields[3] = {line}, words = line;
    /* Links count the words of one side, so they cannot be meant for a row that holds its own. */
    bool aligned_row = reader->format == WO_FORMAT_TEXT && !reader->detected &&
                       reader->with_links && wo_shape_of(line) == WO_SHAPE_ALIGNED_ROW;
    if (aligned_row)
        wo_lines_warn(reader->lines, wo_lines_number(reader->lines),
                      "this is a row of source, target and links, so only one column is read as "
                      "the sentence; cut out the column that you mean");
    if (reader->format == WO_FORMAT_BITEXT || aligned_row) {
        wo_bitext_line pair;
        WO_TRY(split_bitext(line, &pair, error));
        words = reader->target_side ? pair.target : pair.source;
    } else if (reader->format == WO_FORMAT_LADER) {
        if (!wo_split_lader(line, fields))
            return wo_fail(error, WO_BAD_INPUT,
                           "Lader's format needs as many tags and classes as words, in three "
                           "tab-separated fields; mend the line, or if this is some other table, "
                           "cut out the column that holds the sentences");
        words = fields[0];
    }
    if (reader->detected || reader->format != WO_FORMAT_TEXT) words = without_tabs(words, arena);
    size_t length = wo_count_tokens(words);
    sentence->length = length;
    sentence->words = wo_split_tokens(words, length, arena);
    if (reader->format == WO_FORMAT_LADER) {
        sentence->tags = wo_split_tokens(fields[1], length, arena);
        sentence->classes = wo_split_tokens(fields[2], length, arena);
    }
    if (arena->failed) return wo_no_memory(error);
    if (reader->format != WO_FORMAT_FACTORS) return WO_OK;
    return wo_sentence_of_factors(sentence->words, length, arena, sentence, error);
}

static wo_status read_line(wo_sentence_reader *reader, wo_batch *batch, wo_error *error) {
    wo_text line;
    WO_TRY(wo_lines_next(reader->lines, &line, error));
    if (!line.data) return WO_OK;
    if (reader->for_moses) WO_TRY(wo_unwrap_moses_line(reader->lines, &line, error));
    wo_record record = {.line = wo_lines_number(reader->lines)};
    if (wo_is_blank(line)) return wo_batch_append(batch, record, error);
    if (reader->detected) WO_TRY(wo_check_detected_line(reader, line, error));
    wo_status status = parse_line(reader, line, &batch->arena, &record.sentence, error);
    if (status == WO_OK) return wo_batch_append(batch, record, error);
    wo_lines_locate(reader->lines, error);
    return status;
}

wo_status wo_read_sentences(wo_sentence_reader *reader, size_t count, bool wait, wo_batch *batch,
                            wo_error *error) {
    wo_lines_allow_joined_files(reader->lines);
    if (reader->format == WO_FORMAT_UNKNOWN) WO_TRY(wo_detect_format(reader, error));
    wo_buffer block = {0};
    wo_status status = WO_OK;
    while (status == WO_OK && batch->count < count) {
        size_t before = batch->count;
        status = reader->format == WO_FORMAT_CONLLU
                     ? wo_read_conll(reader->lines, &reader->columns, &block, batch, error)
                     : read_line(reader, batch, error);
        if (batch->count == before || (!wait && wo_lines_drained(reader->lines))) break;
    }
    wo_buffer_free(&block);
    return status;
}
