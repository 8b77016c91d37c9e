/* Models as the bytes of their files. */
#pragma once

#include "base/text.h"
#include "wordorder.h"

wo_status wo_model_of_bytes(const char *bytes, size_t size, wo_model **model, wo_error *error);
wo_text wo_model_bytes(const wo_model *model);
