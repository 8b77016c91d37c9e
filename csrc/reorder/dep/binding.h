/* What Python uses of this folder. */
#pragma once

#include "reorder/dep/matrix.h"
#include "reorder/dep/preorder.h"
