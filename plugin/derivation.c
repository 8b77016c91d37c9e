#include "plugin/derivation.h"

#include <stdlib.h>

#include "plugin/feature.h"

static wo_status follow(const wo_context *context, const int32_t *spans, size_t phrase_count,
                        const wo_link *links, size_t link_count, wo_link *inside, double *score,
                        wo_error *error) {
    uint64_t state = 0;
    *score = 0;
    for (; phrase_count--; spans += 2) {
        size_t count = 0;
        for (size_t i = 0; i < link_count; i++)
            if (links[i].source >= spans[0] && links[i].source <= spans[1])
                inside[count++] = (wo_link){links[i].source - spans[0], links[i].target};
        wo_phrase phrase;
        WO_TRY(wo_feature_phrase(context, (size_t)spans[0], (size_t)spans[1] + 1, inside, count,
                                 &phrase, error));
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
        follow(&context, spans, phrase_count, links, link_count, inside, score, error);
    free(inside);
    return status;
}
