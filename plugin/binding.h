/* What Python uses of this folder. */
#pragma once

#include "plugin/derivation.h"
#include "plugin/feature_model.h"
#include "plugin/matrix_table.h"
