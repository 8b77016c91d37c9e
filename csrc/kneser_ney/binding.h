/* What Python uses of this folder. */
#pragma once

#include "kneser_ney/ngrams.h"
