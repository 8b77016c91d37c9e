/* What Python uses of this folder. */
#pragma once

#include "flex/model/train.h"
