/* Moses' phrase and reordering tables, read from text. They are immutable and hold no weights. */
#pragma once

#include "core/base/progress.h"
#include "core/formats/lines.h"
#include "phrase/orientation.h"

#define WO_PHRASE_MAX_TABLE_SCORES 100

typedef struct wo_phrase_table wo_phrase_table;
typedef struct wo_phrase_reordering_table wo_phrase_reordering_table;

/* Reads a phrase table in which every line has `score_count` probabilities. */
wo_status wo_phrase_table_read(wo_lines *lines, size_t score_count, const wo_progress *progress,
                               wo_phrase_table **table, wo_error *error);
void wo_phrase_table_free(wo_phrase_table *table);
/* Returns whether any phrase pair lists its word links. */
bool wo_phrase_table_has_links(const wo_phrase_table *table);

/* Reads a lexicalised reordering table. Each line has three probabilities (monotone, swap and
 * discontinuous) for each of the directions `backward` and `forward` that is set. */
wo_status wo_phrase_reordering_table_read(wo_lines *lines, bool backward, bool forward,
                                          const wo_progress *progress,
                                          wo_phrase_reordering_table **table, wo_error *error);
void wo_phrase_reordering_table_free(wo_phrase_reordering_table *table);
