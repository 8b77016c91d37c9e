/* Building and checking sentences. */
#pragma once

#include "core/base/arena.h"
#include "core/base/error.h"

/* Returns which of WO_TAGS and WO_TREE the sentence has. An empty sentence counts as having
 * both. */
unsigned wo_sentence_annotations(const wo_sentence *sentence);

/* Refuses a head out of range or a cycle, and stores the position of the word at fault in
 * `bad_word`. */
wo_status wo_check_tree(const int32_t *heads, size_t length, size_t *bad_word, wo_error *error);
/* Refuses more than WO_MAX_WORDS words, with the status WO_OVER_LIMIT. */
wo_status wo_check_length(size_t length, wo_error *error);
/* Refuses a sentence that is too long, lacks what a model `needs`, or has a broken tree. */
wo_status wo_check_sentence(const wo_sentence *sentence, unsigned needs, wo_error *error);

/* Builds a sentence in `arena` from tokens of the form `word|tag|class|head:relation`. The later
 * factors may be left out. */
wo_status wo_sentence_of_factors(const char *const *tokens, size_t length, wo_arena *arena,
                                 wo_sentence *sentence, wo_error *error);

/* Returns the column, or NULL if it holds nothing but `_`. */
const char *const *wo_column_or_null(const char *const *column, size_t length);

/* Returns copies of the tokens of `text`, of which there must be `length`, or NULL when memory runs
 * out. */
const char *const *wo_split_tokens(wo_text text, size_t length, wo_arena *arena);
