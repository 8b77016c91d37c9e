/* What Python uses of this folder. */
#pragma once

#include "core/base/buffer.h"
#include "core/base/lowercase.h"
#include "core/base/map.h"
#include "core/base/progress.h"
