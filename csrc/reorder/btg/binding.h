/* What Python uses of this folder. */
#pragma once

#include "reorder/btg/training.h"
