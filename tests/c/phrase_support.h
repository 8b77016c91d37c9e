/* A tiny phrase-based system, for the fuzz targets of its files. */
#pragma once

#include "fuzz.h"
#include "phrase/decoder/batch.h"
#include "phrase/decoder/forced.h"

static const char TABLE[] = "a ||| x ||| 0.5 1 ||| 0-0 ||| 2 2 2\na ||| x y ||| 0.25 1e-3 ||| 0-1\n"
                            "b ||| y ||| 1 0 ||| 0-0 ||| 1 1 1 ||| |||\nb |||  ||| 0.1 0.1\n"
                            "a b ||| x y ||| 0.3 0.2 ||| 1-0 0-1\nb c a ||| z ||| 1 1 ||| 2-0\n";
static const char REORDERING[] = "a ||| x ||| 0.5 0.25 0.25 0.1 0.2 0.7\n"
                                 "a b ||| x y ||| 0.2 0.2 0.6 0.3 0.3 0.4\n";
static const char ARPA[] = "\\data\\\nngram 1=4\nngram 2=2\n\\1-grams:\n-9 <s> -1\n-1 </s>\n"
                           "-1 x -0.5\n-1 y -0.5\n\\2-grams:\n-0.1 <s> y\n-0.2 x y\n\\end\\\n";
static const float WEIGHTS[] = {0.1f, -1, 0.2f, 1, 0.3f, 0.1f, 0.2f, 0.3f, -0.1f, 0.2f, 1, 1, 0.5f};

static wo_lines *lines_of(wo_text text) {
    wo_lines *lines;
    wo_error error;
    CHECK_OK(wo_lines_in_memory("input", text, &lines, &error));
    return lines;
}

static wo_batch *batch_of(const char *words, size_t length) {
    wo_batch *batch = wo_batch_new("input", 0);
    wo_error error;
    CHECK_OK(wo_batch_add(batch, length, words, NULL, NULL, NULL, NULL, NULL, &error));
    CHECK_OK(wo_batch_add(batch, 0, "", NULL, NULL, NULL, NULL, NULL, &error));
    return batch;
}

/* Searches in every way, with the settings that `variant` chooses, and appends the outputs to
 * `text`. Returns false if a file turned out to be damaged. */
static bool translate(const wo_phrase_table *table, const wo_phrase_reordering_table *reordering,
                      const wo_lm *lm, size_t variant, wo_buffer *text) {
    wo_phrase_system system = {.table = table,
                               .reordering = reordering,
                               .lms = &lm,
                               .lm_count = variant % 11 > 0,
                               .weights = WEIGHTS,
                               .cube_pruning = variant % 2,
                               .table_limit = 20,
                               .max_phrase_length = 20,
                               .distortion_limit = variant % 13,
                               .stack_size = 1 + variant % 17,
                               .pop_limit = 1 + variant % 19,
                               .min_count = (float)(variant % 23 / 8),
                               .beam = 5};
    wo_phrase_search *search = wo_phrase_search_new(&system);
    wo_batch *source = batch_of("a\0b\0c\0a\0b", 5), *target = batch_of("x\0z\0y", 3);
    wo_phrase_reported_column column = {WO_PHRASE_COLUMN_TABLE, " TM= "};
    wo_phrase_request request = {.nbest = variant % 5 * 4,
                                 .distinct = variant % 3,
                                 .columns = &column,
                                 .column_count = 1,
                                 .nbest_segmentation = true,
                                 .nbest_links = true,
                                 .best_segmentation = variant % 7,
                                 .best_links = true};
    wo_buffer scores = {0};
    size_t counts[2] = {0};
    wo_error error;
    bool sound =
        !wo_phrase_write_translations(search, source, &request, text, text, counts, &error) &&
        !wo_phrase_list_translations(search, source, &request, text, &scores, counts, &error);
    CHECK(!sound || scores.size == (counts[0] + counts[1]) * sizeof(float));
    for (size_t i = 0; sound && i < 2; i++)
        sound = !wo_phrase_force_links(search, source, target, i, variant % 3, counts, &error);
    wo_buffer_free(&scores);
    wo_batch_free(source);
    wo_batch_free(target);
    wo_phrase_search_free(search);
    return sound;
}
