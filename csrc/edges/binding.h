/* What Python uses of this folder. */
#pragma once

#include "edges/batch_scores.h"
#include "edges/best_path.h"
#include "edges/mstparser.h"
#include "edges/spanning_tree.h"
#include "edges/train.h"
