/* MSTParser's models, kept as numbers and strings rather than as serialised Java objects. C only
 * stores them: the Java engine reads and runs them. */
#pragma once

#include "core/base/text.h"
#include "core/model/kind.h"

extern const wo_kind wo_mstparser_kind;

/* Makes a model from a copy of the `size` bytes that the Java engine exported. */
wo_status wo_mstparser_model_new(const char *exported, size_t size, unsigned needs,
                                 wo_model **model, wo_error *error);
/* Returns the exported bytes of a model, which must be of this kind. */
wo_text wo_mstparser_exported(const wo_model *model);
