/* What Python uses of this folder. */
#pragma once

#include "decoder/batch.h"
#include "decoder/forced.h"
