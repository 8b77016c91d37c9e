#pragma once

#include "core/base/buffer.h"

/* With its quotes. */
void wo_put_json_string(wo_buffer *out, const char *string);
