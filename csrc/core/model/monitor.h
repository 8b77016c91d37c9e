/* Noticing input that is unlike the text that a model was trained on. */
#pragma once

#include "core/formats/batch.h"

/* Shows the monitor each sentence of a batch. */
void wo_monitor_add_batch(wo_monitor *monitor, const wo_batch *batch);
