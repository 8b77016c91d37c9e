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

/* Makes a copy of a model with a record of its training. `profile` is what wo_store_profile wrote,
 * or NULL to keep the model's own, and `facts` is a JSON object. */
wo_status wo_describe_model(const wo_model *model, const wo_buffer *profile, const char *facts,
                            wo_model **described, wo_error *error);
/* Returns those facts, or an empty text if the model has none. */
wo_text wo_model_facts(const wo_model *model);
