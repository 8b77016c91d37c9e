/* What Python uses of this folder. */
#pragma once

#include "flex/train.h"
