/* Phrase pairs from a linked bitext (Koehn, Och and Marcu, 2003), written as Moses' phrase table
 * and its wbe-msd-bidirectional-fe reordering table. */
#pragma once

#include "core/base/progress.h"
#include "core/formats/corpus.h"

/* This is the longest phrase that Moses looks up by default. */
#define WO_PHRASE_MAX_EXTRACTED_WORDS 20

typedef struct wo_phrase_pairs wo_phrase_pairs;

/* No option but `max_length` changes a score. */
typedef struct wo_phrase_extraction_options {
    size_t max_length;       /* of either side, from 1 to WO_PHRASE_MAX_EXTRACTED_WORDS */
    size_t min_count;        /* of a pair; a single source word keeps all its pairs */
    size_t max_translations; /* of a source phrase, or 0 for all */
    const wo_corpus *wanted; /* the sentences to be translated, or NULL for any */
    size_t memory;           /* the most bytes of occurrences to hold, or 0 for all */
    int spill_file; /* the descriptor of an empty file for the rest, open until the pairs are freed
                     */
} wo_phrase_extraction_options;

/* Extracts and counts the phrase pairs of a bitext whose links are in `source`. The result does not
 * refer to the corpora, so they may be freed. */
wo_status wo_phrase_extract(const wo_corpus *source, const wo_corpus *target,
                            const wo_phrase_extraction_options *options,
                            const wo_progress *progress, wo_phrase_pairs **pairs, wo_error *error);
void wo_phrase_pairs_free(wo_phrase_pairs *pairs);

size_t wo_phrase_occurrence_count(const wo_phrase_pairs *pairs);
/* Writes the next part of both tables, whose lines are in byte order, and uses up its pairs. The
 * caller starts `*done` at 0, and calls this until it reaches wo_phrase_occurrence_count. */
wo_status wo_phrase_put_tables(wo_phrase_pairs *pairs, size_t *done, wo_buffer *phrases,
                               wo_buffer *reordering, wo_error *error);
