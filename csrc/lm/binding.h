/* What Python uses of this folder. */
#pragma once

#include "lm/compiled.h"
