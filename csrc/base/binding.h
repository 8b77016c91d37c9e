/* What Python uses of this folder. */
#pragma once

#include "base/buffer.h"
#include "base/map.h"
#include "base/progress.h"
