#pragma once

#include "core/model/kind.h"

/* A payload starts with its method, as a u64. */
typedef enum btg_method { BTG_CRF, BTG_PA } btg_method;

extern const wo_kind wo_btg_kind;

/* As wo_load_array, for items made of floats. It fails on a weight that no training gives, and
 * that could make a score overflow. */
const void *wo_btg_load_weights(wo_cursor *payload, size_t *count, size_t item_size);
