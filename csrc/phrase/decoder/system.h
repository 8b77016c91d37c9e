/* What a moses.ini describes: models, their weights, and the limits of the search. */
#pragma once

#include "lm/lm.h"
#include "phrase/decoder/tables.h"

#define WO_PHRASE_UNLIMITED 2147483647

/* The columns of a vector of scores or weights. After the phrase table's come one for each
 * language model, then one for each of the plugin's features. */
enum {
    WO_PHRASE_COLUMN_DISTORTION = 0,
    WO_PHRASE_COLUMN_WORDS = 1,
    WO_PHRASE_COLUMN_PHRASES = 2,
    WO_PHRASE_COLUMN_UNKNOWN = 3,
    WO_PHRASE_COLUMN_BACKWARD = 4,
    WO_PHRASE_COLUMN_FORWARD = 7,
    WO_PHRASE_COLUMN_TABLE = 10
};

/* The system owns none of the things that it points to, so they must outlive it. */
typedef struct wo_phrase_system {
    const wo_phrase_table *table;
    const wo_phrase_reordering_table *reordering; /* or NULL */
    const wo_lm *const *lms;
    const wo_feature *const *features;
    size_t lm_count, feature_count;
    const float *weights;

    bool cube_pruning; /* or else stack search */
    size_t table_limit, max_phrase_length, distortion_limit, stack_size, pop_limit;
    float min_count; /* a phrase pair that was extracted less often is not used */
    float beam;      /* how far below the best of its stack a hypothesis may score */
} wo_phrase_system;
