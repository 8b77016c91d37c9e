/* What the built-in decoder must know of a feature to prepare its input. */
#pragma once

#include "wordorder.h"

/* Returns NULL for a feature that reads a file of matrices. */
const wo_model *wo_feature_model(const wo_feature *feature);
