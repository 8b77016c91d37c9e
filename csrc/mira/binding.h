/* What Python uses of this folder. */
#pragma once

#include "mira/mira.h"
