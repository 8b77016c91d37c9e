#include "core/formats/word.h"

#include "core/base/hash.h"

/* Moses reads quotes as they are, so they are understood when escaped but never escaped by us. */
static const struct spelling {
    const char *escaped;
    char plain;
} spellings[] = {{"&amp;", '&'},  {"&#124;", '|'},  {"&lt;", '<'},     {"&gt;", '>'},
                 {"&#91;", '['},  {"&#93;", ']'},   {"\xc2\xa0", ' '}, {"&#9;", '\t'},
                 {"&#13;", '\r'}, {"&apos;", '\''}, {"&quot;", '"'}};
enum { SPELLINGS = sizeof spellings / sizeof *spellings, WRITTEN_SPELLINGS = SPELLINGS - 2 };

static const struct spelling *escape_at(const char *at) {
    if (*at != '&' && *at != '\xc2') return NULL;
    for (const struct spelling *s = spellings; s < spellings + SPELLINGS; s++)
        if (strncmp(at, s->escaped, strlen(s->escaped)) == 0) return s;
    return NULL;
}

/* Returns the next byte of the word's plain spelling, and steps past it or its escape. */
static inline unsigned char next_byte(const char **word) {
    const struct spelling *escape = escape_at(*word);
    char plain = escape ? escape->plain : **word;
    *word += escape ? strlen(escape->escaped) : 1;
    return (unsigned char)plain;
}

uint64_t wo_word_hash(const char *word) {
    uint64_t hash = 0, piece = 0;
    for (unsigned filled = 0; *word;) {
        piece = piece << 8 | next_byte(&word);
        if (++filled % 8 == 0) {
            hash = wo_hash_pair(hash, piece);
            piece = 0;
        }
    }
    return wo_hash_pair(hash, piece);
}

uint64_t wo_suffix_hash(const char *word) {
    uint32_t last = 0;
    while (*word) last = last << 8 | next_byte(&word);
    return wo_hash_pair(0, last & 0xffffff);
}

void wo_put_token(wo_buffer *buffer, const char *word) {
    for (; *word; word++) {
        if (*word == ' ')
            wo_put_string(buffer, "\xc2\xa0");
        else
            wo_put_char(buffer, *word);
    }
}

void wo_put_escaped(wo_buffer *buffer, const char *word) {
    for (; *word; word++) {
        size_t i = 0;
        while (i < WRITTEN_SPELLINGS && spellings[i].plain != *word) i++;
        if (i < WRITTEN_SPELLINGS && !escape_at(word))
            wo_put_string(buffer, spellings[i].escaped);
        else
            wo_put_char(buffer, *word);
    }
}

void wo_put_unescaped(wo_buffer *buffer, const char *word) {
    for (const char *at = word; *at;) {
        const char *start = at;
        char plain = (char)next_byte(&at);
        /* A field may hold a space, but no tab, and it may not start or end with either. */
        bool edge = start == word || !*at;
        if (plain == '\t' || plain == '\r' || (plain == ' ' && edge))
            wo_put_string(buffer, edge ? "\xc2\xa0" : " ");
        else
            wo_put_char(buffer, plain);
    }
}
