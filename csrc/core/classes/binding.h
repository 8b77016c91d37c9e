/* What Python uses of this folder. */
#pragma once

#include "core/classes/classes.h"
