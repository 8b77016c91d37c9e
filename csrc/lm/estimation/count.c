/* An n-gram is found from the (n-1)-gram that ended one word earlier and its last word, so a word
 * costs one probe for each order. A new n-gram is a new left extension of its suffix, which gives
 * Kneser-Ney's adjusted counts in the same pass. */
#include <stdlib.h>

#include "core/base/hash.h"
#include "core/formats/spelling.h"
#include "lm/estimation/tables.h"

enum { SENTENCES_PER_REPORT = 1024 };

typedef struct counter {
    wo_lm_ngrams *ngrams;
    uint32_t *word_of; /* by the corpus's number */
    wo_map indexes[WO_LM_MAX_ESTIMATED_ORDER + 1];
    /* The n-grams that end at the last word, up to the `longest`. */
    uint32_t history[WO_LM_MAX_ESTIMATED_ORDER + 1];
    size_t longest;
} counter;

/* Returns the index of an n-gram in table `n`, adding it if it is new. Returns WO_ABSENT when
 * memory or indexes run out. */
static uint32_t find_or_add(counter *counts, size_t n, wo_lm_counted_ngram ngram) {
    wo_lm_ngram_table *tables = counts->ngrams->tables;
    uint32_t next = (uint32_t)tables[n].count;
    uint64_t key = wo_scramble((uint64_t)ngram.context << 32 | ngram.word);
    const uint32_t *index = wo_map_insert(&counts->indexes[n], key, next);
    if (!index) return WO_ABSENT;
    if (*index != next) return *index;
    tables[n - 1].items[ngram.suffix].count++;
    return WO_PUSH(tables[n], ngram) ? next : WO_ABSENT;
}

static bool count_word(counter *counts, uint32_t word) {
    if (counts->longest < counts->ngrams->order) counts->longest++;
    uint32_t ending_here = word;
    for (size_t n = 2; n <= counts->longest; n++) {
        wo_lm_counted_ngram ngram = {
            .context = counts->history[n - 1], .suffix = ending_here, .word = word};
        counts->history[n - 1] = ending_here;
        ending_here = find_or_add(counts, n, ngram);
        if (ending_here == WO_ABSENT) return false;
    }
    counts->history[counts->longest] = ending_here;
    counts->ngrams->tables[counts->longest].items[ending_here].count++;
    return true;
}

static bool count_sentence(counter *counts, const uint32_t *ids, size_t length) {
    counts->longest = 1;
    counts->history[1] = WO_LM_BEGIN_UNIGRAM;
    for (size_t i = 0; i < length; i++)
        if (!count_word(counts, counts->word_of[ids[i]])) return false;
    return count_word(counts, WO_LM_END_UNIGRAM);
}

static wo_status add_unigrams(counter *counts, const wo_vocab *words, wo_error *error) {
    static const char *const markers[] = {"<unk>", "<s>", "</s>"};
    wo_lm_ngrams *ngrams = counts->ngrams;
    for (size_t i = 0; i < sizeof markers / sizeof *markers; i++)
        if (wo_vocab_add(&ngrams->words, wo_text_of(markers[i])) == WO_ABSENT)
            return wo_no_memory(error);
    WO_TRY(wo_escape_vocab(words, &ngrams->words, counts->word_of, error));
    for (uint32_t word = 0; word < ngrams->words.count; word++)
        if (!WO_PUSH(ngrams->tables[1], (wo_lm_counted_ngram){.word = word}))
            return wo_no_memory(error);
    return WO_PUSH(ngrams->tables[0], (wo_lm_counted_ngram){0}) ? WO_OK : wo_no_memory(error);
}

static wo_status count_corpus(counter *counts, const wo_corpus *corpus, const wo_progress *progress,
                              wo_error *error) {
    WO_TRY(add_unigrams(counts, wo_corpus_words(corpus), error));
    for (size_t s = 0, size = wo_corpus_size(corpus); s < size; s++) {
        size_t length;
        if (s % SENTENCES_PER_REPORT == 0)
            WO_TRY(wo_report(progress, "counting n-grams", s, size, error));
        const uint32_t *ids = wo_corpus_word_ids(corpus, s, &length);
        if (length && !count_sentence(counts, ids, length)) return wo_no_memory(error);
    }
    return WO_OK;
}

wo_status wo_lm_count_ngrams(const wo_corpus *corpus, const wo_progress *progress,
                             wo_lm_ngrams *ngrams, wo_error *error) {
    counter counts = {.ngrams = ngrams,
                      .word_of = calloc(wo_corpus_words(corpus)->count, sizeof(uint32_t))};
    wo_status status =
        counts.word_of ? count_corpus(&counts, corpus, progress, error) : wo_no_memory(error);
    for (size_t n = 0; n <= ngrams->order; n++) wo_map_free(&counts.indexes[n]);
    free(counts.word_of);
    return status;
}
