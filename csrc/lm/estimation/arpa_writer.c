#include <math.h>

#include "lm/estimation/tables.h"

enum { DECIMALS = 6 };

size_t wo_lm_ngrams_count(const wo_lm_ngrams *ngrams) {
    size_t count = 0;
    for (size_t n = 1; n <= ngrams->order; n++) count += ngrams->tables[n].count;
    return count;
}

/* Returns the highest order that has any n-grams, which is lower than the one asked for if all the
 * sentences are short. */
static size_t highest_order(const wo_lm_ngrams *ngrams) {
    size_t order = ngrams->order;
    while (!ngrams->tables[order].count) order--;
    return order;
}

static void put_counts(const wo_lm_ngrams *ngrams, size_t order, wo_buffer *buffer) {
    wo_put_string(buffer, "\\data\\\n");
    for (size_t n = 1; n <= order; n++) {
        wo_put_string(buffer, "ngram ");
        wo_put_integer(buffer, (int64_t)n);
        wo_put_char(buffer, '=');
        wo_put_integer(buffer, (int64_t)ngrams->tables[n].count);
        wo_put_char(buffer, '\n');
    }
}

static void put_words(const wo_lm_ngrams *ngrams, size_t n, size_t index, wo_buffer *buffer) {
    const wo_lm_counted_ngram *ngram = &ngrams->tables[n].items[index];
    if (n > 1) put_words(ngrams, n - 1, ngram->context, buffer);
    wo_put_char(buffer, n > 1 ? ' ' : '\t');
    wo_put_string(buffer, ngrams->words.strings[ngram->word]);
}

static void put_ngram(const wo_lm_ngrams *ngrams, size_t n, size_t index, bool with_backoff,
                      wo_buffer *buffer) {
    if (index == 0) {
        wo_put_string(buffer, "\n\\");
        wo_put_integer(buffer, (int64_t)n);
        wo_put_string(buffer, "-grams:\n");
    }
    const wo_lm_counted_ngram *ngram = &ngrams->tables[n].items[index];
    wo_put_decimal(buffer, log10(ngram->probability), DECIMALS);
    put_words(ngrams, n, index, buffer);
    if (with_backoff) {
        wo_put_char(buffer, '\t');
        wo_put_decimal(buffer, log10(ngram->backoff), DECIMALS);
    }
    wo_put_char(buffer, '\n');
}

void wo_lm_put_arpa(const wo_lm_ngrams *ngrams, size_t begin, size_t end, wo_buffer *buffer) {
    size_t order = highest_order(ngrams), first = 0;
    if (begin == 0) put_counts(ngrams, order, buffer);
    for (size_t n = 1; n <= order; n++) {
        size_t next_first = first + ngrams->tables[n].count;
        for (; begin < end && begin < next_first; begin++)
            put_ngram(ngrams, n, begin - first, n < order, buffer);
        first = next_first;
    }
    if (end == first) wo_put_string(buffer, "\n\\end\\\n");
}
