/* What Python uses of this folder. */
#pragma once

#include "btg/training.h"
