/* Two small linear models of the source tree, which share one table of hashed weights. Neither is
 * in the paper.
 *
 * A rule knows nothing outside its treelet, so the selection model scores each target word by the
 * surroundings of the source word that owns it. The order model says which of two siblings, or of a
 * child and its head, is translated first. */
#pragma once

#include "core/base/progress.h"
#include "flex/rules/example.h"

#define WO_FLEX_MAX_SOURCE_FEATURES 64
/* Stands for a target word where the source word has no link. */
#define WO_FLEX_NO_LINK UINT32_MAX

typedef struct wo_flex_selector {
    float *weights;
    size_t size; /* a power of two */
} wo_flex_selector;

/* Hashes of what a model looks at. */
typedef struct wo_flex_source_features {
    uint32_t hashes[WO_FLEX_MAX_SOURCE_FEATURES];
    size_t count;
} wo_flex_source_features;

/* Of a source word's surroundings, for the selection model. */
void wo_flex_word_features(const wo_flex_node *nodes, size_t node, wo_flex_source_features *cues);
/* Of two siblings, or a child and its head, in source order. The score of outcome 0 is the log odds
 * that they keep that order. */
void wo_flex_pair_features(const wo_flex_node *nodes, size_t first, size_t second,
                           wo_flex_source_features *cues);

/* A cue's outcomes lie side by side, so the commonest target words share cache lines. */
static inline size_t wo_flex_weight_index(const wo_flex_selector *selector, uint32_t cue,
                                          uint32_t outcome) {
    return (cue + outcome) & (selector->size - 1);
}

static inline float wo_flex_outcome_score(const wo_flex_selector *selector,
                                          const wo_flex_source_features *cues, uint32_t outcome) {
    float score = 0;
    for (size_t c = 0; c < cues->count; c++)
        score += selector->weights[wo_flex_weight_index(selector, cues->hashes[c], outcome)];
    return score;
}

/* Trains both models, and writes what wo_flex_load_selector reads. */
wo_status wo_flex_train_selector(const wo_flex_example *examples, size_t count,
                                 const wo_progress *progress, wo_buffer *payload, wo_error *error);
/* A view of the payload, never to be changed. */
wo_flex_selector wo_flex_load_selector(wo_cursor *cursor);
