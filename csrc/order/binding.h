/* What Python uses of this folder. */
#pragma once

#include "order/metrics.h"
#include "order/structure.h"
#include "order/structure_writer.h"
