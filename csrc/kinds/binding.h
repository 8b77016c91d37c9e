/* What Python uses of this folder. */
#pragma once
#include "kinds/kinds.h"
