/* What Python uses of this folder. */
#pragma once

#include "dep/matrix.h"
#include "dep/preorder.h"
