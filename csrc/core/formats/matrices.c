#include "core/formats/matrices.h"

#include "core/formats/sentence.h"
#include "core/formats/word.h"

enum { DECIMALS = 4 };

static wo_status parse_heading(wo_lines *lines, wo_text line, wo_arena *arena, wo_matrix *matrix,
                               wo_error *error) {
    wo_text count;
    int32_t length;
    wo_split(line, '\t', &count, 1);
    if (!wo_parse_index(count, &length))
        return WO_BAD_LINE(lines, error,
                           "expected a matrix's first line, n<TAB>tokens; check that each matrix "
                           "has n + 1 rows");
    size_t start = count.size + (count.size < line.size);
    wo_text tokens = {line.data + start, line.size - start};
    matrix->length = wo_count_tokens(tokens);
    if (matrix->length != (size_t)length)
        return WO_BAD_LINE(lines, error, "the line promises %d tokens but has %zu; mend the count",
                           length, matrix->length);
    if (wo_check_length(matrix->length, error)) {
        wo_lines_locate(lines, error);
        return WO_OVER_LIMIT;
    }
    matrix->words = wo_split_tokens(tokens, matrix->length, arena);
    return matrix->words ? WO_OK : wo_no_memory(error);
}

static wo_status parse_row(wo_lines *lines, wo_text line, size_t from, size_t length, float *row,
                           wo_error *error) {
    size_t count = 0;
    for (wo_text item; wo_next_item(&line, &item); count++) {
        if (count >= length) continue;
        if (count + 1 == from)
            row[count] = 0; /* the diagonal is never read, whatever stands there */
        else if (!wo_parse_float(item, &row[count]))
            return WO_BAD_LINE(lines, error,
                               "'%.*s' is not a finite number; write a large negative one for an "
                               "impossible edge",
                               WO_QUOTE(item));
    }
    if (count == length) return WO_OK;
    return WO_BAD_LINE(lines, error,
                       "the row has %zu numbers; a matrix for %zu words needs %zu rows of %zu",
                       count, length, length + 1, length);
}

wo_status wo_read_matrix(wo_lines *lines, wo_arena *arena, wo_matrix *matrix, wo_error *error) {
    *matrix = (wo_matrix){0};
    wo_lines_allow_joined_files(lines);
    wo_text line;
    /* This also passes the one empty row of a sentence with no words. */
    do WO_TRY(wo_lines_next(lines, &line, error));
    while (line.data && wo_is_blank(line));
    if (!line.data) return WO_OK;
    WO_TRY(parse_heading(lines, line, arena, matrix, error));
    size_t length = matrix->length;
    float *scores = WO_TAKE(arena, float, (length + 1) * length);
    if (!scores) return wo_no_memory(error);
    for (size_t from = 0; length && from <= length; from++) {
        WO_TRY(wo_lines_next(lines, &line, error));
        if (!line.data)
            return WO_BAD_LINE(lines, error,
                               "the file ends after %zu of a matrix's %zu rows; write it again",
                               from, length + 1);
        WO_TRY(parse_row(lines, line, from, length, scores + from * length, error));
    }
    matrix->scores = scores;
    return WO_OK;
}

void wo_put_matrix(wo_buffer *out, const wo_matrix *matrix) {
    size_t length = matrix->length;
    wo_put_integer(out, (int64_t)length);
    wo_put_char(out, '\t');
    for (size_t i = 0; i < length; i++) {
        if (i) wo_put_char(out, ' ');
        wo_put_token(out, matrix->words[i]);
    }
    wo_put_char(out, '\n');
    for (size_t from = 0; from <= length; from++) {
        for (size_t to = 0; to < length; to++) {
            if (to) wo_put_char(out, ' ');
            wo_put_decimal(out, to + 1 == from ? 0 : matrix->scores[from * length + to], DECIMALS);
        }
        wo_put_char(out, '\n');
    }
}
