#include "core/formats/sentence_reader.h"

#include "core/formats/conll_reader.h"
#include "core/formats/sentence.h"

/* Leading blank and `#` lines leave the format open. Past this many, it is not CoNLL. */
enum { MAX_LOOKAHEAD = 1000 };

/* Splits at the one `|||` token. */
static bool split_bitext(wo_text line, wo_text *source, wo_text *target) {
    size_t marks = 0;
    for (wo_text rest = line, token; wo_next_token(&rest, &token);) {
        if (!wo_text_is(token, "|||")) continue;
        *source = (wo_text){line.data, (size_t)(token.data - line.data)};
        *target = rest;
        marks++;
    }
    return marks == 1;
}

static bool split_lader(wo_text line, wo_text fields[3]) {
    return wo_split(line, '\t', fields, 3) == 3 &&
           wo_count_tokens(fields[0]) == wo_count_tokens(fields[1]) &&
           wo_count_tokens(fields[0]) == wo_count_tokens(fields[2]);
}

static bool all_tokens_have_factors(wo_text line) {
    for (wo_text token, factors[2]; wo_next_token(&line, &token);)
        if (wo_split(token, '|', factors, 2) < 2 || !factors[0].size || !factors[1].size)
            return false;
    return true;
}

static bool looks_like_conll(wo_text line) {
    return line.data[0] >= '0' && line.data[0] <= '9' && wo_split(line, '\t', NULL, 0) > 3;
}

static wo_format format_of_line(wo_text line) {
    wo_text fields[3];
    size_t tabs = wo_split(line, '\t', NULL, 0) - 1;
    if (tabs) return tabs == 2 ? WO_FORMAT_LADER : WO_FORMAT_UNKNOWN;
    if (split_bitext(line, &fields[0], &fields[1])) return WO_FORMAT_BITEXT;
    return all_tokens_have_factors(line) ? WO_FORMAT_FACTORS : WO_FORMAT_TEXT;
}

static wo_status detect_format(wo_sentence_reader *reader, wo_error *error) {
    size_t first = 0;
    wo_format format = WO_FORMAT_TEXT;
    for (size_t ahead = 0; ahead < MAX_LOOKAHEAD; ahead++) {
        wo_text line;
        WO_TRY(wo_lines_peek(reader->lines, ahead, &line, error));
        if (!line.data) break;
        if (wo_is_blank(line)) continue;
        if (!first) {
            first = ahead + 1;
            format = format_of_line(line);
        }
        if (line.data[0] == '#') continue;
        if (looks_like_conll(line)) format = WO_FORMAT_CONLLU;
        break;
    }
    if (format == WO_FORMAT_UNKNOWN)
        return wo_fail(error, WO_BAD_INPUT,
                       "%s:%zu: the line has tabs, but is neither CoNLL nor Lader's three fields; "
                       "separate tokens by spaces, or pass --format text to keep tabs in them",
                       wo_lines_name(reader->lines), first);
    reader->format = format;
    return WO_OK;
}

static wo_status parse_line(const wo_sentence_reader *reader, wo_text line, wo_arena *arena,
                            wo_sentence *sentence, wo_error *error) {
    wo_text fields[3] = {line}, words = line;
    if (wo_is_blank(line)) return WO_OK;
    if (reader->format == WO_FORMAT_BITEXT) {
        if (!split_bitext(line, &fields[0], &fields[1]))
            return wo_fail(error, WO_BAD_INPUT,
                           "a bitext line needs exactly one |||; mend it, or pass --format text");
        words = fields[reader->target_side];
    } else if (reader->format == WO_FORMAT_LADER) {
        if (!split_lader(line, fields))
            return wo_fail(error, WO_BAD_INPUT,
                           "Lader's format needs as many tags and classes as words, in three "
                           "tab-separated fields; mend the line, or pass --format text");
        words = fields[0];
    }
    size_t length = sentence->length = wo_count_tokens(words);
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
    wo_record record = {.line = wo_lines_number(reader->lines)};
    wo_status status = parse_line(reader, line, &batch->arena, &record.sentence, error);
    if (status == WO_OK) return wo_batch_append(batch, record, error);
    wo_lines_locate(reader->lines, error);
    return status;
}

wo_status wo_read_sentences(wo_sentence_reader *reader, size_t count, bool wait, wo_batch *batch,
                            wo_error *error) {
    if (reader->format == WO_FORMAT_UNKNOWN) WO_TRY(detect_format(reader, error));
    wo_buffer block = {0};
    wo_status status = WO_OK;
    while (status == WO_OK && batch->count < count) {
        size_t before = batch->count;
        status = reader->format == WO_FORMAT_CONLLU
                     ? wo_read_conll(reader->lines, &block, batch, error)
                     : read_line(reader, batch, error);
        if (batch->count == before || (!wait && wo_lines_drained(reader->lines))) break;
    }
    wo_buffer_free(&block);
    return status;
}
