/* Word classes. */
#pragma once

#include "core/base/progress.h"
#include "core/formats/corpus.h"
#include "core/formats/lines.h"

#define WO_MAX_CLUSTERS 2048

typedef struct wo_classes {
    wo_map of_word; /* from wo_word_hash to a class, counted from 1 */
    uint32_t count; /* the highest class */
} wo_classes;

/* Returns the class of the word with this hash. Class 0 holds the words that the map lacks. */
static inline uint32_t wo_class_of(const wo_map *of_word, uint64_t word_hash) {
    uint32_t found = wo_map_get(of_word, word_hash);
    return found == WO_ABSENT ? 0 : found;
}

uint32_t wo_class_of_word(const wo_classes *classes, const char *word);

/* Each of the next three fills a zeroed `classes`, which the caller frees whatever the outcome. */

/* Reads the classes from lines of the form `word<TAB>class`. */
wo_status wo_read_classes(wo_lines *lines, wo_classes *classes, wo_error *error);
/* Takes the classes from the corpus's class factor. Each word gets the first class that it has
 * there. */
wo_status wo_collect_classes(const wo_corpus *corpus, wo_classes *classes, wo_error *error);
/* Clusters the corpus's words into at most `count` classes, by the exchange algorithm. Words seen
 * once are left out, so that a model learns from them what to do with words that it has never
 * seen. The classes are the same on any number of threads. */
wo_status wo_cluster_words(const wo_corpus *corpus, uint32_t count, size_t threads,
                           const wo_progress *progress, wo_classes *classes, wo_error *error);

void wo_classes_free(wo_classes *classes);
