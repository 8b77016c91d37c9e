/* What Moses' text tables share: fields between |||, probabilities, and phrases as keys. */
#pragma once

#include "core/base/hash.h"
#include "core/base/progress.h"
#include "core/formats/lines.h"

/* Moses floors the logarithm of a probability here, and charges it for an unknown word. */
#define WO_PHRASE_LOWEST_SCORE (-100.0f)

enum { WO_PHRASE_TABLE_FIELDS = 7 };

/* Adds a line to `table`, given its first WO_PHRASE_TABLE_FIELDS fields with their spaces trimmed.
 * Fields that the line lacks are empty. */
typedef wo_status (*wo_phrase_add_table_line)(void *table, const wo_text *fields, wo_error *error);

/* Calls `add` for each line that is not blank, and puts the line's place before its errors. */
wo_status wo_phrase_read_table_lines(wo_lines *lines, wo_phrase_add_table_line add, void *table,
                                     const wo_progress *progress, wo_error *error);

/* Reads exactly `count` probabilities from `field`, and stores their natural logarithms in
 * `scores`. */
wo_status wo_phrase_parse_probabilities(wo_text field, float *scores, size_t count,
                                        wo_error *error);

/* Returns a hash of a word that is the same whether or not the word is escaped for Moses. */
uint64_t wo_phrase_token_key(wo_text token);
/* Returns a hash of a phrase: the keys of its tokens, chained by wo_hash_pair starting from 0. */
uint64_t wo_phrase_key(wo_text phrase);
