#include "core/formats/spelling.h"

#include "core/formats/word.h"

static wo_status add_escaped(const char *word, wo_buffer *spelling, wo_vocab *escaped, uint32_t *id,
                             wo_error *error) {
    if (strpbrk(word, "\t\r"))
        return wo_fail(error, WO_BAD_INPUT,
                       "the token '%.*s' holds a tab or a carriage return, which Moses' files "
                       "cannot; separate tokens by spaces alone",
                       WO_QUOTE(wo_text_of(word)));
    spelling->size = 0;
    wo_put_escaped(spelling, word);
    if (spelling->failed) return wo_no_memory(error);
    *id = wo_vocab_add(escaped, (wo_text){spelling->data, spelling->size});
    return *id == WO_ABSENT ? wo_no_memory(error) : WO_OK;
}

wo_status wo_escape_vocab(const wo_vocab *words, wo_vocab *escaped, uint32_t *ids,
                          wo_error *error) {
    wo_buffer spelling = {0};
    wo_status status = WO_OK;
    for (size_t i = 0; status == WO_OK && i < words->count; i++)
        status = add_escaped(words->strings[i], &spelling, escaped, &ids[i], error);
    wo_buffer_free(&spelling);
    return status;
}
