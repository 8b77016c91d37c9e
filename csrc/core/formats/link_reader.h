/* Reads alignment files, in each of the formats that docs/formats.md lists. */
#pragma once

#include "core/formats/batch.h"
#include "core/formats/lines.h"

typedef struct wo_link_reader wo_link_reader;

/* Makes a reader over `lines`, which must outlive it. `one_based` says that the file counts
 * positions from 1, and `target_first` that its pairs are target-source. Returns NULL when memory
 * runs out. */
wo_link_reader *wo_link_reader_new(wo_lines *lines, bool one_based, bool target_first);
void wo_link_reader_free(wo_link_reader *reader);

/* Reads the next sentence's links, sorted and without repeats. They are valid until the next call.
 * `*links` is NULL at the end, where `lines` gets a warning if the file looks 1-based or swapped.
 */
wo_status wo_read_links(wo_link_reader *reader, const wo_link **links, size_t *count,
                        wo_error *error);
/* Refuses the links last read if they do not fit sentences of these lengths (SIZE_MAX where one is
 * unknown), and says when they look 1-based or swapped. */
wo_status wo_check_links_read(wo_link_reader *reader, size_t source_length, size_t target_length,
                              wo_error *error);
/* Reads and checks links for each sentence of `source`. `target` is their translations, or NULL. */
wo_status wo_read_batch_links(wo_link_reader *reader, wo_batch *source, const wo_batch *target,
                              wo_error *error);
