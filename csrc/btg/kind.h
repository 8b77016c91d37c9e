#pragma once

#include "model/kind.h"

/* A payload starts with its method, as a u64. */
typedef enum btg_method { BTG_CRF, BTG_PA } btg_method;

extern const wo_kind wo_btg_kind;
