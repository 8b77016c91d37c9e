#include "phrase/decoder/forced.h"

#include <stdlib.h>

#include "core/base/array.h"

static wo_status link_whole_phrases(wo_batch *batch, size_t index,
                                    const wo_phrase_derivation *derivation, wo_error *error) {
    WO_ARRAY(wo_link) links = {0};
    bool stored = true;
    for (size_t s = 0; s < derivation->segment_count; s++) {
        wo_phrase_segment segment = derivation->segments[s];
        for (int32_t i = segment.source_begin; i < segment.source_end; i++)
            for (int32_t j = segment.target_begin; j < segment.target_end; j++)
                stored = stored && WO_PUSH(links, (wo_link){i, j});
    }
    wo_status status = stored ? wo_batch_set_links(batch, index, links.items, links.count, error)
                              : wo_no_memory(error);
    free(links.items);
    return status;
}

wo_status wo_phrase_force_links(wo_phrase_search *search, wo_batch *source, const wo_batch *target,
                                size_t index, bool whole_phrases, size_t *phrases,
                                wo_error *error) {
    const wo_phrase_derivation *derivation;
    wo_status status =
        wo_phrase_decode(search, &source->records[index].sentence, &target->records[index].sentence,
                         WO_PHRASE_LIST_BEST, error);
    if (!status) status = wo_phrase_next_derivation(search, &derivation, error);
    if (status) return wo_batch_locate(source, index, status, error);
    *phrases = derivation ? derivation->segment_count : 0;
    if (!derivation) return WO_OK;
    if (whole_phrases) return link_whole_phrases(source, index, derivation, error);
    return wo_batch_set_links(source, index, derivation->links, derivation->link_count, error);
}
