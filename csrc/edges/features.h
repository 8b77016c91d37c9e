/* The features of an edge "word j comes straight after word i". Model files depend on them. */
#pragma once

#include "base/arena.h"
#include "wordorder.h"

enum { WO_MOST_EDGE_FEATURES = 160 };

typedef struct wo_edge_features wo_edge_features;

/* What the features need of a sentence, given the annotations that the model `uses`.
 * NULL when memory runs out. */
const wo_edge_features *wo_prepare_edge_features(const wo_sentence *sentence, unsigned uses,
                                                 wo_arena *arena);

/* Fills `hashes` and returns their number. Words count from 1, and `from` is 0 for the root.
 * A weight's index is a hash's top bits. */
size_t wo_edge_feature_hashes(const wo_edge_features *features, size_t from, size_t to,
                              uint32_t *hashes);

/* Every edge's score, laid out as by wo_edge_matrix, under 2^bits weights. */
void wo_score_edges(const wo_edge_features *features, const float *weights, unsigned bits,
                    float *matrix);
