/* A sentence's rules as a grammar for Moses' chart decoder.
 *
 * Each label names one subtree of one sentence, so Moses can build just what our decoder can. Its
 * input is the sentence with every subtree contiguous and closed by `)`. The full form of a subtree
 * covers that mark and the bare form does not, because Moses has no unary rules. */
#pragma once

#include "core/formats/batch.h"
#include "flex/decoder/decoder.h"

/* Writes each sentence's line of `input`, and the rules that the decoder tried for it, with at most
 * `cap` orders of each. Their scores are the features from WO_FLEX_RULES_FEATURE on; Moses adds the
 * others. */
wo_status wo_flex_put_chart_grammar(wo_flex_workspace *workspace, const wo_batch *batch, size_t cap,
                                    wo_buffer *input, wo_buffer *grammar, wo_error *error);
