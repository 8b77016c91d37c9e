/* What Python uses of this folder. */
#pragma once

#include "training/mira/mira.h"
