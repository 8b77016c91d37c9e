/* A trained dependency preorderer: the logistic regression, and its confidence threshold. */
#pragma once

#include "core/model/kind.h"
#include "reorder/dep/features.h"
#include "reorder/dep/search.h"
#include "reorder/dep/weights.h"

extern const wo_kind wo_dep_kind;

typedef struct wo_dep_model {
    wo_dep_features features;
    wo_dep_weights weights;
    double threshold; /* a swap must be likelier than this */
} wo_dep_model;

/* Makes a model from `count` feature hashes in `keys` and their `weights`. `needs` is as for
 * wo_model_needs. */
wo_status wo_dep_model_new(const wo_dep_features *features, unsigned needs, const uint64_t *keys,
                           const float *weights, size_t count, double threshold, wo_model **model,
                           wo_error *error);

/* Returns the regression's log odds that the pair swaps, before the threshold is applied. It writes
 * the weight of each template's feature to `weights`. */
double wo_dep_log_odds(const wo_dep_model *model, const wo_dep_sentence *sentence, wo_dep_pair pair,
                       float *weights);
/* Fills `odds` for the search of one node, with every pair's log odds less those of the
 * threshold. */
void wo_dep_node_odds(const wo_dep_model *model, const wo_dep_sentence *sentence,
                      const wo_dep_node *node, wo_dep_odds *odds);
