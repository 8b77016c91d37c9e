/* A training corpus in memory, at 18 bytes a word and 4 a link. Any number of threads may read it.
 */
#pragma once

#include "core/base/vocab.h"
#include "core/formats/batch.h"

typedef struct wo_corpus wo_corpus;

/* `usable` is the most that a model may rely on: WO_TAGS, WO_TREE, both or neither.
 * NULL when memory runs out. */
wo_corpus *wo_corpus_new(unsigned usable);
void wo_corpus_free(wo_corpus *corpus);
/* Copies the batch. A sentence over the length limit is refused, or with `skip_over_limit` is kept
 * as an empty one and counted. */
wo_status wo_corpus_add(wo_corpus *corpus, const wo_batch *batch, bool skip_over_limit,
                        wo_error *error);

/* Empty sentences count, so two sides of a bitext stay in step. */
size_t wo_corpus_size(const wo_corpus *corpus);
size_t wo_corpus_skipped(const wo_corpus *corpus);
/* What a model should use and then need: all that is usable and that the sentences have. */
unsigned wo_corpus_annotations(const wo_corpus *corpus);

/* A sentence with all that it has, usable or not, and its links. The arrays come from `arena`; the
 * strings are the corpus's. False when memory runs out. */
bool wo_corpus_get(const wo_corpus *corpus, size_t index, wo_arena *arena, wo_record *record);

/* The distinct words, and a sentence as their numbers. */
const wo_vocab *wo_corpus_words(const wo_corpus *corpus);
const uint32_t *wo_corpus_word_ids(const wo_corpus *corpus, size_t index, size_t *length);
