/* What Python uses of this folder. */
#pragma once

#include "flex/decoder/grammar.h"
#include "flex/decoder/output.h"
