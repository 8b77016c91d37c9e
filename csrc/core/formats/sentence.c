#include "core/formats/sentence.h"

unsigned wo_sentence_annotations(const wo_sentence *sentence) {
    if (!sentence->length) return WO_TAGS | WO_TREE;
    return (sentence->tags ? WO_TAGS : 0u) |
           (sentence->heads && sentence->relations ? WO_TREE : 0u);
}

wo_status wo_check_tree(const int32_t *heads, size_t length, size_t *bad_word, wo_error *error) {
    for (*bad_word = 0; *bad_word < length; ++*bad_word)
        if (heads[*bad_word] < 0 || (size_t)heads[*bad_word] > length)
            return wo_fail(error, WO_BAD_INPUT,
                           "word %zu has head %d, out of range for %zu words; mend the tree",
                           *bad_word + 1, heads[*bad_word], length);
    /* No model takes a longer sentence, and the walks below are quadratic at worst. */
    if (length > WO_MAX_WORDS) return WO_OK;
    for (size_t word = 0; word < length; word++) {
        size_t above = word + 1, steps = 0;
        /* Earlier words are known to reach a root. */
        for (; above > word && steps <= length; steps++) above = (size_t)heads[above - 1];
        if (above <= word) continue;
        *bad_word = above - 1;
        return wo_fail(error, WO_BAD_INPUT,
                       "the heads form a cycle through word %zu; mend the tree", above);
    }
    return WO_OK;
}

wo_status wo_check_length(size_t length, wo_error *error) {
    if (length <= WO_MAX_WORDS) return WO_OK;
    return wo_fail(error, WO_OVER_LIMIT,
                   "the sentence has %zu words, over the limit of %d; split it, or let it through "
                   "with --pass-over-limit where the command has that flag",
                   length, WO_MAX_WORDS);
}

wo_status wo_check_sentence(const wo_sentence *sentence, unsigned needs, wo_error *error) {
    WO_TRY(wo_check_length(sentence->length, error));
    unsigned missing = needs & ~wo_sentence_annotations(sentence);
    if (missing & WO_TREE)
        return wo_fail(error, WO_BAD_INPUT,
                       "the model needs %sa dependency tree, which this sentence lacks; give "
                       "CoNLL-U or word|tag|class|head:relation factors, or train a btg or edges "
                       "model with --use %s",
                       missing & WO_TAGS ? "tags and " : "", sentence->tags ? "tags" : "words");
    if (missing)
        return wo_fail(error, WO_BAD_INPUT,
                       "the model needs part-of-speech tags, which this sentence lacks; give "
                       "CoNLL-U or word|tag factors, or train a model without tags");
    size_t bad_word;
    return sentence->heads ? wo_check_tree(sentence->heads, sentence->length, &bad_word, error)
                           : WO_OK;
}

const char *const *wo_split_tokens(wo_text text, size_t length, wo_arena *arena) {
    const char **tokens = WO_TAKE(arena, const char *, length);
    char *copy = wo_arena_string(arena, text);
    if (!tokens || !copy) return NULL;
    wo_text rest = text, token;
    for (size_t i = 0; wo_next_token(&rest, &token); i++) {
        char *own = copy + (token.data - text.data);
        own[token.size] = '\0';
        tokens[i] = own;
    }
    return tokens;
}

const char *const *wo_column_or_null(const char *const *column, size_t length) {
    for (size_t i = 0; i < length; i++)
        if (strcmp(column[i], "_") != 0) return column;
    return NULL;
}

/* Splits `head:relation`. */
static bool parse_arc(const char *arc, int32_t *head, const char **relation) {
    const char *colon = strchr(arc, ':');
    if (!colon) return false;
    *relation = colon + 1;
    return wo_parse_index((wo_text){arc, (size_t)(colon - arc)}, head);
}

wo_status wo_sentence_of_factors(const char *const *tokens, size_t length, wo_arena *arena,
                                 wo_sentence *sentence, wo_error *error) {
    enum { WORD, TAG, CLASS, ARC, FACTORS };
    const char **columns[FACTORS];
    for (size_t f = 0; f < FACTORS; f++) columns[f] = WO_TAKE(arena, const char *, length);
    int32_t *heads = WO_TAKE(arena, int32_t, length);
    if (arena->failed) return wo_no_memory(error);

    size_t expected = length ? wo_split(wo_text_of(tokens[0]), '|', NULL, 0) : 0;
    for (size_t i = 0; i < length; i++) {
        wo_text token = wo_text_of(tokens[i]), factors[FACTORS];
        size_t count = wo_split(token, '|', factors, FACTORS);
        if (count != expected || !factors[WORD].size)
            return wo_fail(error, WO_BAD_INPUT,
                           "'%.*s' does not have the factors of the other tokens; give every "
                           "token the same, and write | inside a word as &#124;",
                           WO_QUOTE(token));
        for (size_t f = 0; f < FACTORS; f++)
            columns[f][i] = f < count ? wo_arena_string(arena, factors[f]) : "_";
    }
    if (arena->failed) return wo_no_memory(error);

    *sentence = (wo_sentence){.length = length,
                              .words = columns[WORD],
                              .tags = wo_column_or_null(columns[TAG], length),
                              .classes = wo_column_or_null(columns[CLASS], length)};
    /* A fourth factor of another shape is the user's own, and no tree. */
    for (size_t i = 0; i < length; i++)
        if (!parse_arc(columns[ARC][i], &heads[i], &columns[ARC][i])) return WO_OK;
    sentence->heads = heads;
    sentence->relations = columns[ARC];
    size_t bad_word;
    return wo_check_tree(heads, length, &bad_word, error);
}
