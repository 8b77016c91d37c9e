#include "phrase/decoder/table_line.h"

#include <math.h>

#include "core/base/trim.h"
#include "core/formats/word.h"

enum { LINES_PER_REPORT = 1 << 16 };

/* Splits a line at each |||, fills all WO_PHRASE_TABLE_FIELDS `fields`, and returns how many of
 * them the line has. */
static size_t split_fields(wo_text line, wo_text *fields) {
    const char *start = line.data, *end = start + line.size;
    size_t count = 0;
    for (const char *at = start;;) {
        at = memchr(at, '|', (size_t)(end - at));
        if (!at || end - at < 3) break;
        if (at[1] != '|' || at[2] != '|') {
            at++;
            continue;
        }
        fields[count++] = wo_trimmed((wo_text){start, (size_t)(at - start)});
        if (count == WO_PHRASE_TABLE_FIELDS) return count;
        at += 3;
        start = at;
    }
    fields[count++] = wo_trimmed((wo_text){start, (size_t)(end - start)});
    for (size_t i = count; i < WO_PHRASE_TABLE_FIELDS; i++) fields[i] = (wo_text){end, 0};
    return count;
}

/* Refuses a phrase in which Moses would find other words than we do. */
static wo_status check_phrase(wo_text phrase, wo_error *error) {
    bool plain = true;
    for (size_t i = 0; i < phrase.size; i++)
        plain &= (phrase.data[i] != '|') & (phrase.data[i] != '[') & (phrase.data[i] != '\t');
    for (wo_text word; !plain && wo_next_token(&phrase, &word);) {
        const char *fault = NULL;
        if (memchr(word.data, '\t', word.size))
            fault = "holds a tab; separate a phrase's words by spaces";
        else if (word.data[0] != '|' && memchr(word.data, '|', word.size))
            fault = "has factors; give a table of words, with | inside a word written as &#124;, "
                    "or translate with Moses";
        else if (word.data[0] == '[' && word.data[word.size - 1] == ']')
            fault = "is a non-terminal; give a table of phrases, with brackets written as &#91; "
                    "and &#93;, or translate with Moses";
        if (fault) return wo_fail(error, WO_BAD_INPUT, "'%.*s' %s", WO_QUOTE(word), fault);
    }
    return WO_OK;
}

wo_status wo_phrase_read_table_lines(wo_lines *lines, wo_phrase_add_table_line add, void *table,
                                     const wo_progress *progress, wo_error *error) {
    for (size_t count = 0;;) {
        wo_text line, fields[WO_PHRASE_TABLE_FIELDS];
        WO_TRY(wo_lines_next(lines, &line, error));
        if (!line.data && count) return WO_OK;
        if (!line.data)
            return wo_fail(error, WO_BAD_INPUT, "%s: the table is empty; check the path",
                           wo_lines_name(lines));
        if (wo_is_blank(line)) continue;
        if (split_fields(line, fields) < 3 || !fields[0].size)
            return WO_BAD_LINE(lines, error,
                               "expected 'source ||| target ||| scores'; give a table in Moses' "
                               "text format");
        wo_status status = check_phrase(fields[0], error);
        if (!status) status = check_phrase(fields[1], error);
        if (!status) status = add(table, fields, error);
        if (status) {
            wo_lines_locate(lines, error);
            return status;
        }
        if (++count % LINES_PER_REPORT == 0)
            WO_TRY(wo_report(progress, "reading phrase pairs", count, 0, error));
    }
}

wo_status wo_phrase_parse_probabilities(wo_text field, float *scores, size_t count,
                                        wo_error *error) {
    size_t found = 0;
    for (wo_text item; wo_next_item(&field, &item); found++) {
        float probability;
        if (!wo_parse_float(item, &probability) || probability < 0)
            return wo_fail(error, WO_BAD_INPUT,
                           "'%.*s' is not a probability; write probabilities, not their logarithms",
                           WO_QUOTE(item));
        float score = logf(probability);
        if (found < count)
            scores[found] = score < WO_PHRASE_LOWEST_SCORE ? WO_PHRASE_LOWEST_SCORE : score;
    }
    if (found == count) return WO_OK;
    return wo_fail(error, WO_BAD_INPUT,
                   "the line has %zu scores, but the feature has %zu; mend the line or the "
                   "feature's num-features",
                   found, count);
}

uint64_t wo_phrase_token_key(wo_text token) {
    char word[1024];
    if (token.size >= sizeof word) return wo_hash_text(token);
    for (size_t i = 0; i < token.size; i++) word[i] = token.data[i];
    word[token.size] = '\0';
    return wo_word_hash(word);
}

uint64_t wo_phrase_key(wo_text phrase) {
    uint64_t key = 0;
    for (wo_text token; wo_next_token(&phrase, &token);)
        key = wo_hash_pair(key, wo_phrase_token_key(token));
    return key;
}
