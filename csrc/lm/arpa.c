/* Reading a language model in ARPA format. */
#include "core/base/hash.h"
#include "core/base/trim.h"
#include "lm/builder.h"

enum { LINES_PER_REPORT = 1 << 16, BATCH_SIZE = 64 };
/* ARPA files write this for the logarithm of zero, when they do not write -inf. */
static const float LOG_ZERO = -99;

typedef struct reader {
    wo_lines *lines;
    wo_text line; /* the last one taken, trimmed */
    size_t order, counts[WO_LM_MAX_ORDER + 1], total, done;
    wo_lm_builder builder;
    wo_lm_entry pending[BATCH_SIZE];
    size_t pending_lines[BATCH_SIZE], pending_count;
    const wo_progress *progress;
} reader;

/* Takes the next line that is not blank. */
static wo_status advance(reader *in, wo_error *error) {
    do {
        WO_TRY(wo_lines_next(in->lines, &in->line, error));
        if (!in->line.data)
            return WO_BAD_LINE(in->lines, error,
                               "the file ends before \\end\\; give a whole model in ARPA format");
        in->line = wo_trimmed(in->line);
    } while (!in->line.size);
    return WO_OK;
}

/* IRSTLM's intermediate and quantised files look like ARPA files below their first line, but their
 * numbers mean something else. */
static bool marks_irstlm(wo_text line) {
    wo_text mark;
    wo_next_item(&line, &mark);
    return wo_text_is(mark, "iARPA") || wo_text_is(mark, "qARPA") || wo_text_is(mark, "iqARPA");
}

static wo_status find_header(reader *in, wo_error *error) {
    do {
        WO_TRY(wo_lines_next(in->lines, &in->line, error));
        if (!in->line.data)
            return wo_fail(error, WO_BAD_INPUT,
                           "%s: there is no \\data\\ line; give a language model in ARPA format",
                           wo_lines_name(in->lines));
        if (marks_irstlm(in->line))
            return WO_BAD_LINE(in->lines, error,
                               "this is one of IRSTLM's own formats, not ARPA; convert an iARPA "
                               "file with `compile-lm --text=yes`, and do not quantise it");
    } while (!wo_text_is(wo_trimmed(in->line), "\\data\\"));
    return advance(in, error);
}

static wo_status read_counts(reader *in, wo_error *error) {
    do {
        wo_text rest = in->line, keyword, sides[2];
        int32_t length, count;
        if (!wo_next_item(&rest, &keyword) || !wo_text_is(keyword, "ngram") ||
            wo_split(rest, '=', sides, 2) != 2 || !wo_parse_index(wo_trimmed(sides[0]), &length) ||
            !wo_parse_index(wo_trimmed(sides[1]), &count) || (size_t)length != in->order + 1)
            return WO_BAD_LINE(in->lines, error, "expected 'ngram %zu=COUNT'; mend the header",
                               in->order + 1);
        if (length > WO_LM_MAX_ORDER)
            return WO_BAD_LINE(in->lines, error,
                               "the order is over the limit of %d; estimate a smaller model",
                               WO_LM_MAX_ORDER);
        in->order++;
        in->counts[in->order] = (size_t)count;
        in->total += (size_t)count;
        WO_TRY(advance(in, error));
    } while (*in->line.data != '\\');
    return WO_OK;
}

static bool parse_logarithm(wo_text text, float *value) {
    *value = LOG_ZERO;
    return wo_parse_float(text, value) || wo_text_is(text, "-inf");
}

static wo_status add_pending(reader *in, size_t length, wo_error *error) {
    size_t failed_index;
    wo_status status = wo_lm_add_ngrams(&in->builder, in->pending, in->pending_count, length,
                                        &failed_index, error);
    in->pending_count = 0;
    if (!status) return WO_OK;
    return wo_locate(error, status, "%s:%zu", wo_lines_name(in->lines),
                     in->pending_lines[failed_index]);
}

/* Adds an n-gram to the pending batch, and gives the batch to the builder once it is full. */
static wo_status queue_ngram(reader *in, const wo_text *words, size_t length, float score,
                             float backoff, wo_error *error) {
    wo_lm_entry *entry = &in->pending[in->pending_count];
    entry->score = score;
    entry->backoff = backoff;
    for (size_t i = 0; i < length; i++) {
        entry->words[i] = wo_map_get(&in->builder.lm->words, wo_hash_text(words[i]));
        if (entry->words[i] == WO_ABSENT)
            return WO_BAD_LINE(in->lines, error, "'%.*s' is not among the 1-grams; list it there",
                               WO_QUOTE(words[i]));
    }
    in->pending_lines[in->pending_count++] = wo_lines_number(in->lines);
    return in->pending_count == BATCH_SIZE ? add_pending(in, length, error) : WO_OK;
}

static wo_status read_ngram(reader *in, size_t length, wo_error *error) {
    wo_text rest = in->line, items[WO_LM_MAX_ORDER + 3];
    size_t count = 0;
    while (count < length + 3 && wo_next_item(&rest, &items[count])) count++;
    float score, backoff = 0;
    if (count < length + 1 || count > length + 2 || !parse_logarithm(items[0], &score) ||
        (count == length + 2 && !parse_logarithm(items[length + 1], &backoff)))
        return WO_BAD_LINE(in->lines, error,
                           "expected a log probability, %zu words and perhaps a back-off weight; "
                           "mend the line",
                           length);
    if (score > 0)
        return WO_BAD_LINE(in->lines, error, "the log probability is above 0; mend the line");
    if (length > 1) return queue_ngram(in, items + 1, length, score, backoff, error);
    wo_status status = wo_lm_add_word(&in->builder, items[1], score, backoff, error);
    if (status) wo_lines_locate(in->lines, error);
    return status;
}

/* Returns whether the line is the heading of the n-grams of this `length`, such as \2-grams:. */
static bool opens_section(wo_text line, size_t length) {
    wo_text sides[2];
    int32_t written;
    return *line.data == '\\' &&
           wo_split((wo_text){line.data + 1, line.size - 1}, '-', sides, 2) == 2 &&
           wo_parse_index(sides[0], &written) && (size_t)written == length &&
           wo_text_is(sides[1], "grams:");
}

static wo_status read_section(reader *in, size_t length, wo_error *error) {
    if (!opens_section(in->line, length))
        return WO_BAD_LINE(in->lines, error, "expected \\%zu-grams:; mend the file", length);
    size_t count = 0;
    for (;; count++) {
        WO_TRY(advance(in, error));
        if (*in->line.data == '\\') break;
        WO_TRY(read_ngram(in, length, error));
        if (++in->done % LINES_PER_REPORT == 0)
            WO_TRY(wo_report(in->progress, "reading n-grams", in->done, in->total, error));
    }
    WO_TRY(add_pending(in, length, error));
    if (count != in->counts[length])
        return WO_BAD_LINE(in->lines, error,
                           "there are %zu %zu-grams, but the header says %zu; mend the header",
                           count, length, in->counts[length]);
    return WO_OK;
}

static wo_status read_model(reader *in, wo_error *error) {
    WO_TRY(find_header(in, error));
    WO_TRY(read_counts(in, error));
    WO_TRY(wo_lm_begin_building(&in->builder, in->order, in->total - in->counts[1], error));
    for (size_t length = 1; length <= in->order; length++) WO_TRY(read_section(in, length, error));
    if (!wo_text_is(in->line, "\\end\\"))
        return WO_BAD_LINE(in->lines, error, "expected \\end\\; list every order in the header");
    wo_status status = wo_lm_finish_building(&in->builder, error);
    return status ? wo_locate(error, status, "%s", wo_lines_name(in->lines)) : WO_OK;
}

wo_status wo_lm_read_arpa(wo_lines *lines, const wo_progress *progress, wo_lm **lm,
                          wo_error *error) {
    reader in = {.lines = lines, .progress = progress};
    wo_status status = read_model(&in, error);
    if (status) wo_lm_free(in.builder.lm);
    *lm = status ? NULL : in.builder.lm;
    return status;
}
