/* Lowercasing UTF-8, in every script and whatever the locale. */
#pragma once

#include "core/base/arena.h"

/* Returns the word in lower case: a copy in `arena`, or the word itself if it has no capital or
 * memory runs out. */
const char *wo_lowercase(const char *word, wo_arena *arena);
/* Tells whether the word has a letter that comes in two cases. */
bool wo_has_cased_letter(const char *word);
