/* A corpus's words as Moses' files spell them. */
#pragma once

#include "core/base/error.h"
#include "core/base/vocab.h"

/* Adds each of `words` to `escaped`, and stores its number there in `ids`. A word that the corpus
 * has both plain and escaped gets one number. */
wo_status wo_escape_vocab(const wo_vocab *words, wo_vocab *escaped, uint32_t *ids, wo_error *error);
