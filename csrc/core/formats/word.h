/* Words as models see them and as files hold them. Moses writes `|` as `&#124;`, and so on, and a
 * space inside a CoNLL-U form becomes U+00A0 in a line of tokens. Both spellings are one word. */
#pragma once

#include "core/base/buffer.h"

/* The same for either spelling. Use it for words, tags and relations in every model. */
uint64_t wo_word_hash(const char *word);
/* The same for its last three bytes. */
uint64_t wo_ending_hash(const char *word);

/* As one token of a line. */
void wo_put_token(wo_buffer *buffer, const char *word);
/* As one token for Moses, with | < > [ ] and & escaped, unless they already are. */
void wo_put_escaped(wo_buffer *buffer, const char *word);
