#include <stdlib.h>

#include "lm/estimation/tables.h"

/* The amounts that are subtracted from counts of 0, 1, 2, and 3 or more. */
typedef struct discounts {
    double of[4];
} discounts;

typedef struct context_sum {
    double count, discounted;
} context_sum;

/* Returns Chen and Goodman's estimates, or fixed discounts if there is too little text for those to
 * be valid. */
static discounts estimate_discounts(const wo_lm_ngram_table *table) {
    const discounts fallback = {{0, 0.5, 1, 1.5}};
    double count_of_counts[5] = {0};
    for (size_t i = 0; i < table->count; i++)
        if (table->items[i].count <= 4) count_of_counts[table->items[i].count]++;
    discounts estimate = {{0}};
    for (int k = 1; k <= 3; k++) {
        if (!count_of_counts[k] || !count_of_counts[k + 1]) return fallback;
        const double *n = count_of_counts;
        estimate.of[k] = k - (k + 1) * n[1] / (n[1] + 2 * n[2]) * n[k + 1] / n[k];
        if (estimate.of[k] <= 0) return fallback;
    }
    return estimate;
}

static double discount(const discounts *all, uint32_t count) {
    return all->of[count < 3 ? count : 3];
}

/* Sets the probabilities of `table`, and the backoff weights of the order below. */
static bool interpolate(wo_lm_ngram_table *table, wo_lm_ngram_table *lower) {
    context_sum *sums = calloc(lower->count + 1, sizeof *sums);
    if (!sums) return false;
    discounts all = estimate_discounts(table);
    for (size_t i = 0; i < table->count; i++) {
        const wo_lm_counted_ngram *ngram = &table->items[i];
        sums[ngram->context].count += ngram->count;
        sums[ngram->context].discounted += discount(&all, ngram->count);
    }
    for (size_t i = 0; i < lower->count; i++)
        lower->items[i].backoff = sums[i].count ? (float)(sums[i].discounted / sums[i].count) : 1;
    for (size_t i = 0; i < table->count; i++) {
        wo_lm_counted_ngram *ngram = &table->items[i];
        context_sum sum = sums[ngram->context];
        double interpolated = sum.discounted * lower->items[ngram->suffix].probability;
        double discounted_count = ngram->count - discount(&all, ngram->count);
        ngram->probability = (float)((discounted_count + interpolated) / sum.count);
    }
    free(sums);
    return true;
}

static wo_status estimate(const wo_corpus *corpus, const wo_progress *progress,
                          wo_lm_ngrams *ngrams, wo_error *error) {
    WO_TRY(wo_lm_count_ngrams(corpus, progress, ngrams, error));
    wo_lm_ngram_table *tables = ngrams->tables;
    /* Below the unigrams is the uniform distribution over every word but <s>. */
    tables[0].items[0].probability = 1.f / (float)(tables[1].count - 1);
    for (size_t n = 1; n <= ngrams->order; n++) {
        WO_TRY(wo_report(progress, "smoothing", n - 1, ngrams->order, error));
        if (!interpolate(&tables[n], &tables[n - 1])) return wo_no_memory(error);
    }
    tables[1].items[WO_LM_BEGIN_UNIGRAM].probability = 1;
    return WO_OK;
}

wo_status wo_lm_kneser_ney(const wo_corpus *corpus, size_t order, const wo_progress *progress,
                           wo_lm_ngrams **ngrams, wo_error *error) {
    *ngrams = NULL;
    if (order < 2 || order > WO_LM_MAX_ESTIMATED_ORDER)
        return wo_fail(error, WO_BAD_INPUT,
                       "a language model's order cannot be %zu; choose from 2 to %d", order,
                       WO_LM_MAX_ESTIMATED_ORDER);
    if (!wo_corpus_words(corpus)->count)
        return wo_fail(error, WO_BAD_INPUT, "the language model's text has no words; give some");
    wo_lm_ngrams *made = calloc(1, sizeof *made);
    if (!made) return wo_no_memory(error);
    made->order = order;
    wo_status status = estimate(corpus, progress, made, error);
    if (status == WO_OK)
        *ngrams = made;
    else
        wo_lm_ngrams_free(made);
    return status;
}

void wo_lm_ngrams_free(wo_lm_ngrams *ngrams) {
    if (!ngrams) return;
    for (size_t n = 0; n <= ngrams->order; n++) free(ngrams->tables[n].items);
    wo_vocab_free(&ngrams->words);
    free(ngrams);
}
