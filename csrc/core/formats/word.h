/* Words as models see them and as files hold them. Moses writes `|` as `&#124;`, and so on, and a
 * space inside a CoNLL-U form becomes U+00A0 in a line of tokens. Both spellings are one word. */
#pragma once

#include "core/base/buffer.h"

/* Hashes a word, with the same result for either spelling. Use it for words, tags and relations in
 * every model. */
uint64_t wo_word_hash(const char *word);
/* Hashes the last three bytes of the word's plain spelling. */
uint64_t wo_suffix_hash(const char *word);

/* Writes a word as one token, with U+00A0 for each space in it. */
void wo_put_token(wo_buffer *buffer, const char *word);
/* Writes a word as one token for Moses, with | < > [ ] &, tab and CR escaped unless they already
 * are. */
void wo_put_escaped(wo_buffer *buffer, const char *word);
/* Writes a word as a field of CoNLL-U, which has no escapes. */
void wo_put_unescaped(wo_buffer *buffer, const char *word);
