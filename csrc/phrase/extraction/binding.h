/* What Python uses of this folder. */
#pragma once

#include "phrase/extraction/phrase_pairs.h"
