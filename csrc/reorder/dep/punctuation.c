#include "reorder/dep/punctuation.h"

#include <string.h>

/* Languages disagree on which quotation mark opens, so some stand on both sides. */
static const char *const PAIRS[][2] = {
    {"(", ")"},          {"[", "]"},         {"{", "}"},         {"\"", "\""},
    {"'", "'"},          {"``", "''"},       {"`", "'"},         {"“", "”"},
    {"‘", "’"},          {"„", "“"},         {"„", "”"},         {"‚", "‘"},
    {"”", "”"},          {"«", "»"},         {"»", "«"},         {"‹", "›"},
    {"¿", "?"},          {"¡", "!"},         {"（", "）"},       {"「", "」"},
    {"『", "』"},        {"《", "》"},       {"〈", "〉"},       {"【", "】"},
    {"-LRB-", "-RRB-"},  {"-LSB-", "-RSB-"}, {"&#91;", "&#93;"}, {"&quot;", "&quot;"},
    {"&apos;", "&apos;"}};

/* Tells whether the two marks make a pair. A NULL `closing` stands for any. */
static bool is_pair(const char *opening, const char *closing) {
    for (size_t i = 0; i < sizeof PAIRS / sizeof *PAIRS; i++)
        if (*opening == *PAIRS[i][0] && strcmp(opening, PAIRS[i][0]) == 0 &&
            (!closing || strcmp(closing, PAIRS[i][1]) == 0))
            return true;
    return false;
}

const int32_t *wo_dep_closing_marks(const wo_sentence *sentence, wo_arena *arena) {
    int32_t *closing = WO_TAKE_ZEROED(arena, int32_t, sentence->length);
    size_t *unclosed = WO_TAKE(arena, size_t, sentence->length), depth = 0;
    if (arena->failed) return NULL;
    for (size_t i = 0; i < sentence->length; i++) {
        if (strncmp(sentence->relations[i], "punct", strlen("punct")) != 0) continue;
        size_t match = depth;
        while (match && !is_pair(sentence->words[unclosed[match - 1]], sentence->words[i])) match--;
        if (match) {
            depth = match - 1;
            closing[unclosed[depth]] = (int32_t)i;
        } else if (is_pair(sentence->words[i], NULL)) {
            unclosed[depth++] = i;
        }
    }
    return closing;
}
