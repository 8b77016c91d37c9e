/* What Python uses of this folder. */
#pragma once

#include "core/formats/links.h"
#include "training/symmetrize/symmetrize.h"
