/* The kernels behind `system` and `tune`, on random bitexts, for the sanitizers to watch. Their
 * numbers are checked against literal versions in tests/phrase and tests/lm. */
#include "check.h"
#include "core/base/random.h"
#include "lm/estimation/ngrams.h"
#include "phrase/extraction/phrase_pairs.h"
#include "training/mira/mira.h"

enum { SENTENCES = 40, LONGEST = 24 };

static wo_error error;

static size_t add_sentence(wo_batch *batch, uint64_t *random) {
    static const char *const words[] = {"a", "b", "&", "&amp;", "|||", "<s>"};
    size_t length = wo_random(random) % (LONGEST + 1);
    wo_buffer packed = {0};
    for (size_t i = 0; i < length; i++) {
        wo_put_string(&packed, words[wo_random(random) % 6]);
        wo_put_char(&packed, '\0');
    }
    CHECK_OK(wo_batch_add(batch, length, length ? packed.data : "", NULL, NULL, NULL, NULL, NULL,
                          &error));
    wo_buffer_free(&packed);
    return length;
}

static void make_bitext(wo_corpus *sides[2], uint64_t seed) {
    wo_batch *batches[] = {wo_batch_new("source", 0), wo_batch_new("target", 0)};
    for (size_t s = 0; s < SENTENCES; s++) {
        size_t n = add_sentence(batches[0], &seed), m = add_sentence(batches[1], &seed);
        wo_link links[LONGEST];
        size_t count = n && m ? wo_random(&seed) % n : 0;
        for (size_t k = 0; k < count; k++)
            links[k] = (wo_link){(int32_t)(wo_random(&seed) % n), (int32_t)(wo_random(&seed) % m)};
        CHECK_OK(wo_batch_set_links(batches[0], s, links, count, &error));
    }
    for (size_t i = 0; i < 2; i++) {
        sides[i] = wo_corpus_new(0);
        CHECK_OK(wo_corpus_add(sides[i], batches[i], false, &error));
        wo_batch_free(batches[i]);
    }
}

static size_t count_lines(wo_buffer *text) {
    size_t count = wo_split((wo_text){text->data, text->size}, '\n', NULL, 0) - 1;
    wo_buffer_free(text);
    return count;
}

static int cancel(void *reports_left, const char *stage, size_t done, size_t total) {
    CHECK(*stage && done <= total);
    return (*(size_t *)reports_left)-- == 0;
}

/* Each call is cancelled at every report in turn, until it finishes. */
#define CHECK_CANCELLABLE(call)                                                                    \
    for (size_t allowed = 0, left = 0;; left = ++allowed) {                                        \
        wo_progress progress = {cancel, &left};                                                    \
        wo_status status = (call);                                                                 \
        if (status == WO_OK && allowed) break;                                                     \
        CHECK(status == WO_CANCELLED);                                                             \
    }

static void test_tables(wo_corpus *sides[2], wo_phrase_extraction_options options) {
    wo_phrase_pairs *pairs;
    CHECK_CANCELLABLE(wo_phrase_extract(sides[0], sides[1], &options, &progress, &pairs, &error));
    wo_buffer phrases = {0}, reordering = {0};
    for (size_t done = 0; done < wo_phrase_occurrence_count(pairs);)
        CHECK_OK(wo_phrase_put_tables(pairs, &done, &phrases, &reordering, &error));
    CHECK(phrases.size && count_lines(&phrases) == count_lines(&reordering));
    wo_phrase_pairs_free(pairs);
}

static void test_language_model(const wo_corpus *text, size_t order) {
    wo_lm_ngrams *ngrams;
    CHECK_CANCELLABLE(wo_lm_kneser_ney(text, order, &progress, &ngrams, &error));
    wo_buffer arpa = {0};
    for (size_t i = 0; i < wo_lm_ngrams_count(ngrams); i++) wo_lm_put_arpa(ngrams, i, i + 1, &arpa);
    CHECK(count_lines(&arpa) == wo_lm_ngrams_count(ngrams) + 3 * order + 3);
    wo_lm_ngrams_free(ngrams);
}

static void test_mira(void) {
    wo_mira_pool *pool = wo_mira_pool_new(2, 1);
    wo_bleu_sum first = {0};
    wo_text reference = wo_text_of("a b c d"), list = wo_text_of("d c  b a\n\na b c d\na b c d");
    CHECK_OK(
        wo_mira_pool_add(pool, 0, reference, list, (float[]){1, 2, -1, -1}, 4, &first, &error));
    CHECK_OK(wo_mira_pool_add(pool, 1, wo_text_of(""), wo_text_of(""), NULL, 0, &first, &error));
    CHECK(wo_mira_pool_candidates(pool) == 3 && wo_bleu(&first) == 0);
    wo_mira_options options = {.epochs = 5, .largest_step = 1, .preconditioner = (double[]){1}};
    double weight = 0.1, bleu;
    CHECK_CANCELLABLE(wo_mira(pool, &options, &progress, &weight, &bleu, &error));
    CHECK(weight < 0 && bleu == 1);
    wo_mira_pool_free(pool);
}

int main(void) {
    for (size_t seed = 1; seed <= WO_PHRASE_MAX_EXTRACTED_WORDS; seed++) {
        wo_corpus *sides[2];
        make_bitext(sides, seed);
        test_tables(sides,
                    (wo_phrase_extraction_options){seed, seed % 3, seed % 4, .wanted = NULL});
        test_tables(sides, (wo_phrase_extraction_options){.max_length = seed, .wanted = sides[1]});
        test_language_model(sides[1], 2 + seed % (WO_LM_MAX_ESTIMATED_ORDER - 1));
        wo_corpus_free(sides[0]);
        wo_corpus_free(sides[1]);
    }
    test_mira();
}
