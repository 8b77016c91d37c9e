/* The native edge model: a table of weights, indexed by the features' hashes. */
#pragma once

#include "core/model/kind.h"

extern const wo_kind wo_edges_kind;

/* Makes a model from a copy of 2^bits weights. `uses` gives the annotations that they were trained
 * with. */
wo_status wo_edges_model_new(const float *weights, unsigned bits, unsigned uses, wo_model **model,
                             wo_error *error);
