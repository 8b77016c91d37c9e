/* A context holds what a feature needs while one sentence is decoded. */
#include <stdlib.h>

#include "core/formats/links.h"
#include "core/formats/sentence.h"
#include "core/order/structure.h"
#include "plugin/feature.h"

static wo_status prepare(const wo_feature *feature, const char *const *tokens, wo_context *context,
                         wo_error *error) {
    WO_TRY(wo_check_length(context->length, error));
    /* A model resets the context's arena, so the sentence needs its own. */
    wo_arena arena = {0};
    wo_sentence sentence;
    wo_status status = wo_sentence_of_factors(tokens, context->length, &arena, &sentence, error);
    if (!status) status = feature->type->begin(feature, context, &sentence, error);
    wo_arena_free(&arena);
    return status;
}

wo_status wo_feature_begin(const wo_feature *feature, const char *const *tokens, size_t length,
                           wo_context **begun, wo_error *error) {
    wo_context *context = malloc(sizeof *context);
    if (!context) return wo_no_memory(error);
    *context = (wo_context){
        .type = feature->type, .length = length, .skip_unaligned = feature->skip_unaligned};
    wo_status status = prepare(feature, tokens, context, error);
    if (status) {
        wo_feature_end(context);
        return wo_locate(error, status, "%s", feature->name);
    }
    *begun = context;
    return WO_OK;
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
