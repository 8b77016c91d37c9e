/* Preordering a batch, straight to the text that a command prints. */
#pragma once

#include "core/formats/sentence_writer.h"
#include "core/model/preorder_options.h"

typedef enum wo_preorder_view { WO_VIEW_SENTENCE, WO_VIEW_TREE, WO_VIEW_JSON } wo_preorder_view;

typedef struct wo_preorder_run {
    wo_preorder_options options;
    wo_preorder_view view;
    wo_layout layout; /* for WO_VIEW_SENTENCE */
    bool as_list;     /* every order with its score, as in an n-best list */
    bool pass_over_limit;
    const bool *joined; /* each sentence's options.joined, one after another; or NULL */
} wo_preorder_run;

/* `links` gets each sentence's links under its best order, and `orders` that order. Either may be
 * NULL. `passed` counts the sentences that were left as they are for being over the limit. */
wo_status wo_preorder_batch(const wo_model *model, const wo_batch *batch,
                            const wo_preorder_run *run, wo_buffer *out, wo_buffer *links,
                            wo_buffer *orders, size_t *passed, wo_error *error);
