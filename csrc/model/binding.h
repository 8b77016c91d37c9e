/* What Python uses of this folder. */
#pragma once

#include "model/apply.h"
#include "model/file.h"
#include "model/preorder_batch.h"
