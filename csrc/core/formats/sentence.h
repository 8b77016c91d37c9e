/* Building and checking sentences. */
#pragma once

#include "core/base/arena.h"
#include "core/base/error.h"

/* WO_TAGS and WO_TREE, as far as the sentence has them. An empty sentence lacks nothing. */
unsigned wo_sentence_annotations(const wo_sentence *sentence);

/* Refuses a head out of range or a cycle, and gives the guilty word's position in `culprit`. */
wo_status wo_check_tree(const int32_t *heads, size_t length, size_t *culprit, wo_error *error);
wo_status wo_check_length(size_t length, wo_error *error);
/* Refuses a sentence that is too long, lacks what a model `needs`, or has a broken tree. */
wo_status wo_check_sentence(const wo_sentence *sentence, unsigned needs, wo_error *error);

/* From tokens `word|tag|class|head:relation`, of which the later factors may be left out. */
wo_status wo_sentence_of_factors(const char *const *tokens, size_t length, wo_arena *arena,
                                 wo_sentence *sentence, wo_error *error);

/* NULL if the column holds nothing but `_`, and else the column. */
const char *const *wo_column_or_null(const char *const *column, size_t length);

/* Copies of the `length` tokens of `text`. NULL when memory runs out. */
const char *const *wo_split_tokens(wo_text text, size_t length, wo_arena *arena);
