/* What Python uses of this folder. */
#pragma once

#include "reorder/edges/batch_scores.h"
#include "reorder/edges/best_path.h"
#include "reorder/edges/mstparser.h"
#include "reorder/edges/spanning_tree.h"
#include "reorder/edges/train.h"
