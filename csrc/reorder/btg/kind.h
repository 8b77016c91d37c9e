#pragma once

#include "core/model/kind.h"

/* A payload starts with its method, as a u64. */
typedef enum btg_method { BTG_CRF, BTG_PA } btg_method;

extern const wo_kind wo_btg_kind;

/* Reads an array as wo_load_array does, for items made of floats. It sets payload->failed on a
 * weight so large that no training gives it, since that could make a score overflow. */
const void *wo_btg_load_weights(wo_cursor *payload, size_t *count, size_t item_size);
