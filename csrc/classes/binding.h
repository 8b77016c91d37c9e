/* What Python uses of this folder. */
#pragma once

#include "classes/classes.h"
