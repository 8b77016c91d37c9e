/* What Python uses of this folder. */
#pragma once

#include "formats/links.h"
#include "symmetrize/symmetrize.h"
