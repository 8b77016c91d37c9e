/* The features of an edge "word j comes straight after word i". Model files depend on them. */
#pragma once

#include "core/base/arena.h"
#include "wordorder.h"

enum { WO_EDGES_MAX_FEATURES = 160 };

typedef struct wo_edges_features wo_edges_features;

/* Precomputes the hashes of each word, from the annotations that the model `uses`. Returns NULL
 * when memory runs out. */
const wo_edges_features *wo_edges_prepare_features(const wo_sentence *sentence, unsigned uses,
                                                   wo_arena *arena);

/* Fills `hashes` and returns their number. Words count from 1, and `from` is 0 for the root.
 * A weight's index is a hash's top bits. */
size_t wo_edges_feature_hashes(const wo_edges_features *features, size_t from, size_t to,
                               uint32_t *hashes);

/* Writes every edge's score to `matrix`, which is laid out as by wo_edge_matrix. `weights` has
 * 2^bits entries. */
void wo_edges_score(const wo_edges_features *features, const float *weights, unsigned bits,
                    float *matrix);
