/* What Python uses of this folder. */
#pragma once

#include "extraction/phrase_pairs.h"
