/* What Python uses of this folder. */
#pragma once

#include "phrase/decoder/batch.h"
#include "phrase/decoder/forced.h"
