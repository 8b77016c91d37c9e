/* An n-gram is found from the (n-1)-gram that ended one word earlier and its last word, so a word
 * costs one probe for each order. A new n-gram is a new left extension of its suffix, which gives
 * Kneser-Ney's adjusted counts in the same pass. Each order has a pass of its own, so that one
 * small hash table serves them all. */
#include <stdlib.h>

#include "core/base/hash.h"
#include "core/base/pages.h"
#include "core/formats/spelling.h"
#include "lm/estimation/tables.h"

enum { SENTENCES_PER_REPORT = 1024 };

typedef struct counter {
    wo_lm_ngrams *ngrams;
    uint32_t *word_of; /* by the corpus's number */
    /* For each word of the text, with <s> and </s>, the last n-gram found to end there. */
    uint32_t *endings;
    uint32_t *slots; /* the indexes of this order's n-grams, or WO_ABSENT */
    size_t slot_count;
} counter;

static size_t home_slot(const counter *counts, uint32_t context, uint32_t suffix) {
    return wo_scramble((uint64_t)context << 32 | suffix) % counts->slot_count;
}

/* Returns the index of the n-gram with this `context` and `suffix` in table `n`, adding it if it is
 * new. Returns WO_ABSENT when memory or indexes run out. */
static uint32_t find_or_add(counter *counts, size_t n, uint32_t context, uint32_t suffix) {
    wo_lm_ngram_table *table = &counts->ngrams->tables[n];
    size_t at = home_slot(counts, context, suffix);
    for (; counts->slots[at] != WO_ABSENT; at = at + 1 < counts->slot_count ? at + 1 : 0) {
        const wo_lm_counted_ngram *known = &table->items[counts->slots[at]];
        if (known->context == context && known->suffix == suffix) return counts->slots[at];
    }
    wo_lm_counted_ngram *shorter = &counts->ngrams->tables[n - 1].items[suffix];
    shorter->count++;
    counts->slots[at] = (uint32_t)table->count;
    wo_lm_counted_ngram ngram = {.context = context, .suffix = suffix, .word = shorter->word};
    return WO_PUSH(*table, ngram) ? counts->slots[at] : WO_ABSENT;
}

/* Counts a sentence's n-grams, and puts them in place of its `size` `endings`. */
static bool count_sentence(counter *counts, size_t n, uint32_t *endings, size_t size) {
    if (size < n) return true;
    wo_lm_ngram_table *table = &counts->ngrams->tables[n];
    /* Fetching the slots, and then their n-grams, lets the cache misses overlap. */
    for (size_t i = n - 1; i < size; i++)
        __builtin_prefetch(&counts->slots[home_slot(counts, endings[i - 1], endings[i])]);
    for (size_t i = n - 1; i < size; i++) {
        uint32_t first = counts->slots[home_slot(counts, endings[i - 1], endings[i])];
        if (first != WO_ABSENT) __builtin_prefetch(&table->items[first]);
    }
    uint32_t context = endings[n - 2];
    for (size_t i = n - 1; i < size; i++) {
        uint32_t suffix = endings[i];
        endings[i] = find_or_add(counts, n, context, suffix);
        if (endings[i] == WO_ABSENT) return false;
        if (i == n - 1 || n == counts->ngrams->order) table->items[endings[i]].count++;
        context = suffix;
    }
    return true;
}

static wo_status count_order(counter *counts, size_t n, const wo_corpus *corpus,
                             const wo_progress *progress, wo_error *error) {
    memset(counts->slots, 0xff, counts->slot_count * sizeof *counts->slots);
    size_t size = wo_corpus_size(corpus), total = size * (counts->ngrams->order - 1);
    uint32_t *endings = counts->endings;
    for (size_t s = 0, length; s < size; s++, endings += length + 2) {
        if (s % SENTENCES_PER_REPORT == 0)
            WO_TRY(wo_report(progress, "counting n-grams", (n - 2) * size + s, total, error));
        const uint32_t *ids = wo_corpus_word_ids(corpus, s, &length);
        if (n == 2) {
            endings[0] = WO_LM_BEGIN_UNIGRAM;
            for (size_t i = 0; i < length; i++) endings[i + 1] = counts->word_of[ids[i]];
            endings[length + 1] = WO_LM_END_UNIGRAM;
        }
        if (length && !count_sentence(counts, n, endings, length + 2)) return wo_no_memory(error);
    }
    return WO_OK;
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

wo_status wo_lm_count_ngrams(const wo_corpus *corpus, const wo_progress *progress,
                             wo_lm_ngrams *ngrams, wo_error *error) {
    size_t positions = 0;
    for (size_t s = 0, length; s < wo_corpus_size(corpus); s++, positions += length + 2)
        wo_corpus_word_ids(corpus, s, &length);
    size_t slot_count = positions + positions / 2;
    counter counts = {ngrams, calloc(wo_corpus_words(corpus)->count, sizeof(uint32_t)),
                      calloc(positions, sizeof(uint32_t)), calloc(slot_count, sizeof(uint32_t)),
                      slot_count};
    wo_prefer_huge_pages(counts.slots, slot_count * sizeof *counts.slots);
    wo_status status = counts.word_of && counts.endings && counts.slots
                           ? add_unigrams(&counts, wo_corpus_words(corpus), error)
                           : wo_no_memory(error);
    for (size_t n = 2; !status && n <= ngrams->order; n++)
        status = count_order(&counts, n, corpus, progress, error);
    free(counts.word_of);
    free(counts.endings);
    free(counts.slots);
    return status;
}
