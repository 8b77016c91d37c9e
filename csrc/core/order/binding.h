/* What Python uses of this folder. */
#pragma once

#include "core/order/metrics.h"
#include "core/order/structure.h"
#include "core/order/structure_writer.h"
