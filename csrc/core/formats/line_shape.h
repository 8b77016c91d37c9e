/* What a line looks like, taken alone. */
#pragma once

#include "core/base/text.h"

/* Where two shapes are equally common in a file, the later one decides. Those before JSON can also
 * be odd sentences. */
typedef enum wo_shape {
    WO_SHAPE_WORDS,
    WO_SHAPE_FACTORS,
    WO_SHAPE_LINKS,
    WO_SHAPE_TREE,
    WO_SHAPE_MARKUP,
    WO_SHAPE_QUOTED_CELLS,
    WO_SHAPE_TOKENISED_BARS, /* `|||` as a tokeniser leaves it */
    WO_SHAPE_JSON,
    WO_SHAPE_BARS,           /* `|||`, in any arrangement but that of an aligned row */
    WO_SHAPE_ALIGNED_ROW,    /* source, target and links */
    WO_SHAPE_UNTABBED_CONLL, /* a row of CoNLL with spaces, commas or semicolons for its tabs */
    WO_SHAPE_CONLL,
    WO_SHAPES
} wo_shape;

/* `line` must not be blank. */
wo_shape wo_shape_of(wo_text line);
/* Names a shape, for a message such as "this looks like JSON". */
const char *wo_shape_name(wo_shape shape);

/* Tells whether a token has the form `word|factor`, perhaps with more factors. */
bool wo_has_factors(wo_text token);
/* Tells whether a token is like `B-PER`, which marks a word of a span. */
bool wo_is_span_label(wo_text token);
