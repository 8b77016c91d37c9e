/* What Python uses of this folder. */
#pragma once

#include "lm/estimation/ngrams.h"
