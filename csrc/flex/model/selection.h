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
/* This takes the place of a target word's number when the source word has no link. */
#define WO_FLEX_NO_LINK UINT32_MAX

#define WO_FLEX_WEIGHT_STEP (1.f / 32)

/* The weight table that the selection model and the order model share. Training and version 1 of
 * the model have `weights`. Later versions have `steps`, which are multiples of the step above. */
typedef struct wo_flex_classifier {
    float *weights;
    const int8_t *steps;
    size_t size; /* a power of two */
} wo_flex_classifier;

/* The hashed binary features that fire for one source word, or for one pair of source words. */
typedef struct wo_flex_source_features {
    uint32_t hashes[WO_FLEX_MAX_SOURCE_FEATURES];
    size_t count;
} wo_flex_source_features;

/* Sets `features` to the selection model's features for `node`. They describe the word, its parent,
 * its children, its siblings and the words near it in the sentence. */
void wo_flex_word_features(const wo_flex_node *nodes, size_t node,
                           wo_flex_source_features *features);
/* Sets `features` to the order model's features for two siblings, or for a child and its head.
 * `first` must precede `second` in the source. With these features, the score of outcome 0 is the
 * log odds that the translation keeps that order. */
void wo_flex_pair_features(const wo_flex_node *nodes, size_t first, size_t second,
                           wo_flex_source_features *features);

/* Returns the index of the weight for a feature and an outcome, such as a target word. One
 * feature's weights lie side by side, so the commonest target words share cache lines. */
static inline size_t wo_flex_weight_index(const wo_flex_classifier *classifier, uint32_t feature,
                                          uint32_t outcome) {
    return (feature + outcome) & (classifier->size - 1);
}

/* Returns the linear score of `outcome`, which is the sum of its weights over `features`. */
static inline float wo_flex_outcome_score(const wo_flex_classifier *classifier,
                                          const wo_flex_source_features *features,
                                          uint32_t outcome) {
    if (classifier->steps) {
        int sum = 0;
        for (size_t c = 0; c < features->count; c++)
            sum +=
                classifier->steps[wo_flex_weight_index(classifier, features->hashes[c], outcome)];
        return (float)sum * WO_FLEX_WEIGHT_STEP;
    }
    float score = 0;
    for (size_t c = 0; c < features->count; c++)
        score +=
            classifier->weights[wo_flex_weight_index(classifier, features->hashes[c], outcome)];
    return score;
}

/* Trains both models, and writes what wo_flex_load_classifier reads. */
wo_status wo_flex_train_classifier(const wo_flex_example *examples, size_t count,
                                   const wo_progress *progress, wo_buffer *payload,
                                   wo_error *error);
/* Returns weights that point into the payload, so they must not be changed or freed. */
wo_flex_classifier wo_flex_load_classifier(wo_cursor *cursor, uint32_t version);
