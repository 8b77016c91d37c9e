/* Models as the bytes of their files. */
#pragma once

#include "core/base/text.h"
#include "core/model/kind.h"

/* These open a model from a file, or from a copy of its bytes. `kinds` lists the kinds that it may
 * be, and ends with NULL. */
wo_status wo_read_model_file(const wo_kind *const *kinds, const char *path, wo_model **model,
                             wo_error *error);
wo_status wo_read_model_bytes(const wo_kind *const *kinds, const char *bytes, size_t size,
                              wo_model **model, wo_error *error);

/* Returns the content of the model's file, which lives as long as the model. */
wo_text wo_model_bytes(const wo_model *model);
