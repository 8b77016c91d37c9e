/* A training corpus in memory, at 18 bytes a word and 4 a link. Any number of threads may read it.
 */
#pragma once

#include "core/base/vocab.h"
#include "core/formats/batch.h"

typedef struct wo_corpus wo_corpus;

/* Makes an empty corpus. `usable` gives the annotations that a model may rely on: WO_TAGS, WO_TREE,
 * both or neither. Returns NULL when memory runs out. */
wo_corpus *wo_corpus_new(unsigned usable);
void wo_corpus_free(wo_corpus *corpus);
/* Copies the batch. A sentence over the length limit is refused, or with `skip_over_limit` is kept
 * as an empty one and counted. */
wo_status wo_corpus_add(wo_corpus *corpus, const wo_batch *batch, bool skip_over_limit,
                        wo_error *error);

/* Adds `count` sentences from all over the corpus to `held_back`, and returns a corpus of the rest,
 * or NULL when memory runs out. Both point into `corpus`, and nothing may be added to either corpus
 * afterwards. */
wo_corpus *wo_corpus_split(const wo_corpus *corpus, size_t count, wo_batch *held_back);

/* Returns the number of sentences. Empty ones count, so the two sides of a bitext stay in step. */
size_t wo_corpus_size(const wo_corpus *corpus);
/* Returns the number of running words. */
size_t wo_corpus_word_count(const wo_corpus *corpus);
/* Returns how many sentences were emptied for being over a limit. */
size_t wo_corpus_skipped(const wo_corpus *corpus);
/* Returns the annotations that are usable and that the sentences have. A model trained on the
 * corpus should use these, and will then need them. */
unsigned wo_corpus_annotations(const wo_corpus *corpus);

/* Fills `record` with a sentence, its links and all its annotations, usable or not. The arrays come
 * from `arena`, and the strings belong to the corpus. Returns false when memory runs out. */
bool wo_corpus_get(const wo_corpus *corpus, size_t index, wo_arena *arena, wo_record *record);

/* These return the vocabularies of the corpus's tags and of its words. */
const wo_vocab *wo_corpus_tags(const wo_corpus *corpus);
const wo_vocab *wo_corpus_words(const wo_corpus *corpus);
/* Returns a sentence's words as their numbers in the vocabulary, and stores how many they are. */
const uint32_t *wo_corpus_word_ids(const wo_corpus *corpus, size_t index, size_t *length);
