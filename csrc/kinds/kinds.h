/* Opening a model of any kind. */
#pragma once

#include "wordorder.h"

/* As wo_model_load, for a file's content in memory. The model keeps a copy of the bytes. */
wo_status wo_model_of_bytes(const char *bytes, size_t size, wo_model **model, wo_error *error);
