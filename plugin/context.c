/* A context holds what a feature needs while one sentence is decoded. */
#include <stdlib.h>

#include "core/base/buffer.h"
#include "core/formats/links.h"
#include "core/formats/sentence.h"
#include "core/order/structure.h"
#include "plugin/feature.h"
#include "plugin/feature_model.h"

/* Returns the factor of that number, or `_` if there is none. */
static wo_text factor_of(const char *token, int32_t number) {
    for (int32_t i = 0; token && i < number; i++)
        if ((token = strchr(token, '|'))) token++;
    return token && number >= 0 ? (wo_text){token, strcspn(token, "|")} : wo_text_of("_");
}

/* Rewrites the tokens as word|tag|class|head:relation. No model reads classes from its input. */
static wo_status pick_factors(const wo_feature *feature, const char *const *tokens, size_t length,
                              wo_arena *arena, const char **picked, wo_error *error) {
    static const char *const before[WO_FACTOR_ROLES] = {"", "|", "|_|"};
    size_t count = length ? wo_split(wo_text_of(tokens[0]), '|', NULL, 0) : 0;
    wo_buffer text = {0};
    for (size_t i = 0; i < length; i++) {
        wo_text token = wo_text_of(tokens[i]);
        if (wo_split(token, '|', NULL, 0) != count ||
            !factor_of(tokens[i], feature->factors[WO_WORD_FACTOR]).size) {
            wo_buffer_free(&text);
            return wo_fail(error, WO_BAD_INPUT,
                           "'%.*s' does not have the factors of the other tokens; write | inside "
                           "a word as &#124;",
                           WO_QUOTE(token));
        }
        text.size = 0;
        for (size_t role = 0; role < WO_FACTOR_ROLES; role++) {
            wo_put_string(&text, before[role]);
            wo_put_text(&text, factor_of(tokens[i], feature->factors[role]));
        }
        picked[i] = wo_arena_string(arena, (wo_text){text.data, text.size});
    }
    bool failed = text.failed || arena->failed;
    wo_buffer_free(&text);
    return failed ? wo_no_memory(error) : WO_OK;
}

/* Names the factor where the feature looked, which the model's own message cannot. */
static wo_status check_factors(const wo_feature *feature, const wo_sentence *sentence,
                               wo_error *error) {
    const int32_t *factors = feature->factors;
    unsigned present = wo_sentence_annotations(sentence);
    bool lacks_tags = factors[WO_TAG_FACTOR] >= 0 && !(present & WO_TAGS);
    bool lacks_tree = factors[WO_TREE_FACTOR] >= 0 && !(present & WO_TREE);
    if (factors[WO_WORD_FACTOR] > 0 && sentence->length &&
        !wo_column_or_null(sentence->words, sentence->length))
        return wo_fail(error, WO_BAD_INPUT,
                       "factor %d holds no words; list it in [input-factors], or mend word-factor=",
                       factors[WO_WORD_FACTOR]);
    if (!lacks_tags && !lacks_tree) return WO_OK;
    return wo_fail(error, WO_BAD_INPUT,
                   "the model needs %s, which this sentence lacks in factor %d; give "
                   "word|tag|class|head:relation and list each in [input-factors], or name "
                   "another factor with %s-factor=",
                   lacks_tags ? "part-of-speech tags" : "a dependency tree",
                   factors[lacks_tags ? WO_TAG_FACTOR : WO_TREE_FACTOR],
                   lacks_tags ? "tag" : "tree");
}

static wo_status read_sentence(const wo_feature *feature, const char *const *tokens, size_t length,
                               wo_arena *arena, wo_sentence *sentence, wo_error *error) {
    const char **picked = WO_TAKE(arena, const char *, length);
    if (arena->failed) return wo_no_memory(error);
    WO_TRY(pick_factors(feature, tokens, length, arena, picked, error));
    WO_TRY(wo_sentence_of_factors(picked, length, arena, sentence, error));
    return check_factors(feature, sentence, error);
}

wo_status wo_feature_begin(const wo_feature *feature, const char *const *tokens, size_t length,
                           wo_context **begun, wo_error *error) {
    /* A model resets the context's arena, so the sentence needs its own. */
    wo_arena arena = {0};
    wo_sentence sentence;
    wo_status status = wo_check_length(length, error);
    if (!status) status = read_sentence(feature, tokens, length, &arena, &sentence, error);
    status = status ? wo_locate(error, status, "%s", feature->name)
                    : wo_feature_begin_sentence(feature, &sentence, begun, error);
    wo_arena_free(&arena);
    return status;
}

wo_status wo_feature_begin_sentence(const wo_feature *feature, const wo_sentence *sentence,
                                    wo_context **begun, wo_error *error) {
    wo_context *context = malloc(sizeof *context);
    if (!context) return wo_no_memory(error);
    *context = (wo_context){.type = feature->type,
                            .length = sentence->length,
                            .skip_unaligned = feature->skip_unaligned};
    wo_status status = wo_check_length(sentence->length, error);
    if (!status) status = feature->type->begin(feature, context, sentence, error);
    if (status) {
        wo_feature_end(context);
        return wo_locate(error, status, "%s", feature->name);
    }
    if (feature->monitor) wo_monitor_add(feature->monitor, sentence);
    *begun = context;
    return WO_OK;
}

const wo_model *wo_feature_model(const wo_feature *feature) { return feature->model; }

const char *wo_feature_warning(const wo_feature *feature) {
    return feature->monitor ? wo_monitor_warning(feature->monitor) : NULL;
}

void wo_feature_end(wo_context *context) {
    if (context) wo_arena_free(&context->arena);
    free(context);
}

size_t wo_feature_state_size(const wo_context *context) { return context->state_size; }

wo_status wo_feature_phrase(const wo_context *context, size_t begin, size_t end,
                            const wo_link *links, size_t link_count, wo_phrase *phrase,
                            wo_error *error) {
    if (begin >= end || end > context->length)
        return wo_fail(error, WO_BAD_INPUT,
                       "the span [%zu, %zu) is not inside the sentence's %zu words", begin, end,
                       context->length);
    WO_TRY(wo_check_links(links, link_count, end - begin, error));
    int32_t visits[WO_MAX_WORDS];
    size_t count =
        wo_phrase_visits(end - begin, links, link_count, context->skip_unaligned, visits);
    for (size_t i = 0; i < count; i++) visits[i] += (int32_t)begin;
    *phrase = (wo_phrase){.begin = (int32_t)begin,
                          .end = (int32_t)end,
                          .first = visits[0],
                          .last = visits[count - 1]};
    context->type->score_phrase(context, visits, count, phrase);
    return WO_OK;
}

float wo_feature_extend(const wo_context *context, const void *state, const wo_phrase *phrase,
                        void *next) {
    return context->type->extend(context, state, phrase, next);
}
