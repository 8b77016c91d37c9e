/* What Python uses of this folder. */
#pragma once

#include "chart/grammar.h"
#include "chart/output.h"
