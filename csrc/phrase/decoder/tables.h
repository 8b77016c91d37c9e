/* Moses' phrase and reordering tables. They are immutable and hold no weights. Each can be read
 * from text, compiled from text into a file, or opened from such a file. */
#pragma once

#include "core/base/mapped_writer.h"
#include "core/base/progress.h"
#include "core/formats/lines.h"
#include "phrase/orientation.h"

#define WO_PHRASE_MAX_TABLE_SCORES 100

typedef struct wo_phrase_table wo_phrase_table;
typedef struct wo_phrase_reordering_table wo_phrase_reordering_table;

/* Every line of a phrase table has `score_count` probabilities. */
wo_status wo_phrase_table_read(wo_lines *lines, size_t score_count, const wo_progress *progress,
                               wo_phrase_table **table, wo_error *error);
wo_status wo_phrase_table_compile(wo_lines *lines, size_t score_count,
                                  const wo_mapped_destination *destination,
                                  const wo_progress *progress, wo_error *error);
/* If `lazily`, each part is checked when it is first used. Otherwise all are checked now. */
wo_status wo_phrase_table_open(const char *path, size_t score_count, bool lazily,
                               wo_phrase_table **table, wo_error *error);
void wo_phrase_table_free(wo_phrase_table *table);
/* Returns whether any phrase pair lists its word links. */
bool wo_phrase_table_has_links(const wo_phrase_table *table);

/* Each line of a lexicalised reordering table has three probabilities (monotone, swap and
 * discontinuous) for each of the directions `backward` and `forward` that is set. */
wo_status wo_phrase_reordering_table_read(wo_lines *lines, bool backward, bool forward,
                                          const wo_progress *progress,
                                          wo_phrase_reordering_table **table, wo_error *error);
wo_status wo_phrase_reordering_table_compile(wo_lines *lines, bool backward, bool forward,
                                             const wo_mapped_destination *destination,
                                             const wo_progress *progress, wo_error *error);
wo_status wo_phrase_reordering_table_open(const char *path, bool backward, bool forward,
                                          bool lazily, wo_phrase_reordering_table **table,
                                          wo_error *error);
void wo_phrase_reordering_table_free(wo_phrase_reordering_table *table);
