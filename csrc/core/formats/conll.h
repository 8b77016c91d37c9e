/* What the reader and the writer of CoNLL-U share. */
#pragma once

#include "core/base/trim.h"

enum {
    CONLL_ID,
    CONLL_FORM,
    CONLL_LEMMA,
    CONLL_UPOS,
    CONLL_XPOS,
    CONLL_FEATS,
    CONLL_HEAD,
    CONLL_DEPREL,
    CONLL_DEPS,
    CONLL_MISC,
    CONLL_COLUMNS
};

/* CoNLL has no way to write a sentence of no words, so this comment alone stands for one. */
#define CONLL_EMPTY_SENTENCE "# text ="

/* An id names a word (`3`), a multiword token (`3-4`) or an empty node (`3.1`). */
typedef struct wo_conll_id {
    int32_t major, minor;
    char mark; /* '\0', '-' or '.' */
} wo_conll_id;

static inline bool wo_parse_conll_id(wo_text text, wo_conll_id *id) {
    size_t at = 0;
    while (at < text.size && text.data[at] != '-' && text.data[at] != '.') at++;
    *id = (wo_conll_id){.mark = at < text.size ? text.data[at] : '\0'};
    return wo_parse_index((wo_text){text.data, at}, &id->major) &&
           (!id->mark ||
            wo_parse_index((wo_text){text.data + at + 1, text.size - at - 1}, &id->minor));
}

/* Returns the tag or relation in a field. An absent one is empty. */
static inline wo_text wo_conll_label(wo_text field) {
    field = wo_trimmed(field);
    return wo_text_is(field, "_") ? (wo_text){0} : field;
}

/* Tells whether a line is the comment `# name = value`, and if so stores its value. */
static inline bool wo_conll_comment(wo_text line, const char *name, wo_text *value) {
    if (!wo_text_starts(line, "#")) return false;
    line = wo_trimmed((wo_text){line.data + 1, line.size - 1});
    if (!wo_text_starts(line, name)) return false;
    line = wo_trimmed((wo_text){line.data + strlen(name), line.size - strlen(name)});
    if (!wo_text_starts(line, "=")) return false;
    *value = wo_trimmed((wo_text){line.data + 1, line.size - 1});
    return true;
}

/* Takes the next line of a block in which every line ends in a newline. */
static inline bool wo_next_conll_line(wo_text *block, wo_text *line) {
    const char *end = block->size ? memchr(block->data, '\n', block->size) : NULL;
    if (!end) return false;
    *line = (wo_text){block->data, (size_t)(end - block->data)};
    *block = (wo_text){end + 1, block->size - line->size - 1};
    return true;
}
