#pragma once

#include "core/base/buffer.h"

/* Writes a string as JSON, escaped and between quotes. */
void wo_put_json_string(wo_buffer *out, const char *string);
