#include "plugin/derivation.h"

#include <stdlib.h>

#include "plugin/feature.h"

static wo_status score_phrases(const wo_context *context, const int32_t *spans, size_t phrase_count,
                               const wo_link *links, size_t link_count, wo_link *inside,
                               double *score, wo_error *error) {
    uint64_t state = 0;
    *score = 0;
    for (size_t p = 0; p < phrase_count; p++) {
        int32_t first = spans[2 * p], last = spans[2 * p + 1];
        size_t count = 0;
        for (size_t i = 0; i < link_count; i++)
            if (links[i].source >= first && links[i].source <= last)
                inside[count++] = (wo_link){links[i].source - first, links[i].target};
        wo_phrase phrase;
        WO_TRY(wo_feature_phrase(context, (size_t)first, (size_t)last + 1, inside, count, &phrase,
                                 error));
        *score += phrase.score + wo_feature_extend(context, &state, &phrase, &state);
    }
    return WO_OK;
}

wo_status wo_score_derivation(const wo_matrix *matrix, bool skip_unaligned, const int32_t *spans,
                              size_t phrase_count, const wo_link *links, size_t link_count,
                              double *score, wo_error *error) {
    wo_context context = {.type = &wo_structure_feature,
                          .length = matrix->length,
                          .skip_unaligned = skip_unaligned,
                          .matrix = matrix->scores};
    wo_link *inside = malloc((link_count + 1) * sizeof *inside);
    if (!inside) return wo_no_memory(error);
    wo_status status =
        score_phrases(&context, spans, phrase_count, links, link_count, inside, score, error);
    free(inside);
    return status;
}
