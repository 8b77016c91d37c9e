/* What Python uses of this folder. */
#pragma once

#include "lm/lm.h"
