/* What Python uses of this folder. */
#pragma once

#include "core/model/apply.h"
#include "core/model/file.h"
#include "core/model/monitor.h"
#include "core/model/preorder_batch.h"
