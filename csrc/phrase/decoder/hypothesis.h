/* The search graph. A stack holds the hypotheses that have translated the same number of source
 * words. Within a stack they are grouped by their coverage, the set of words that they have
 * translated. As in Moses, a future cost is a log score, so a higher one is better. */
#pragma once

#include "phrase/decoder/options.h"

typedef struct wo_phrase_hypothesis wo_phrase_hypothesis;

/* One way to reach a hypothesis: extending the `previous` one by a translation option. A hypothesis
 * has several arcs when others have recombined with it. */
typedef struct wo_phrase_arc {
    wo_phrase_hypothesis *previous;
    const wo_phrase_option *option;
    float score; /* of the best derivation that ends this way */
} wo_phrase_arc;

/* A partial translation, with all that is needed to score its extensions. */
struct wo_phrase_hypothesis {
    float score;
    wo_phrase_span last;                   /* the source span of its last phrase */
    float forward[WO_PHRASE_ORIENTATIONS]; /* that phrase's weighted reordering scores */
    int32_t reference_end;                 /* the target words so far, in forced decoding */
    uint32_t arc_count;
    const char *state;              /* the language models', then the features' */
    const wo_lm_history *histories; /* one for each language model, in cube pruning */
    const wo_phrase_arc *arcs;      /* the best first */
    struct wo_phrase_paths *paths;  /* NULL until a derivation through it is asked for */
};

/* A hypothesis's state starts with eight bytes for each language model. */
static inline wo_lm_state wo_phrase_lm_state_at(const char *state, size_t lm) {
    return (wo_lm_state)((const uint64_t *)state)[lm];
}

/* The hypotheses of a stack that have one coverage, and hence one future cost. */
typedef struct wo_phrase_coverage_group {
    const wo_phrase_span *gaps; /* the runs of words still to translate, in order */
    size_t gap_count;
    uint64_t coverage_key; /* a hash of the gaps, which is 0 when there are none */
    double future_cost;
    wo_phrase_hypothesis *hypotheses; /* the next group's follow them */
    size_t count;
    const struct wo_phrase_row_block *blocks; /* in cube pruning */
} wo_phrase_coverage_group;

typedef struct wo_phrase_stack {
    wo_phrase_coverage_group *groups;
    size_t count;
} wo_phrase_stack;

/* All the ways to extend one coverage group by one source span. The rows of the grid are the
 * group's hypotheses, and its columns are the span's translation options. */
typedef struct wo_phrase_grid {
    const wo_phrase_coverage_group *from;
    wo_phrase_option_list options;
    wo_phrase_span span;
    /* The rest describes the hypotheses that result. */
    uint64_t coverage_key;
    uint64_t recombination_key; /* the part of their key that they all share */
    double future_cost;
} wo_phrase_grid;

/* A hypothesis as a row of a grid. Its score includes the distortion and the forward reordering
 * score of moving to the grid's span, which are the same for every option. */
typedef struct wo_phrase_row {
    wo_phrase_hypothesis *hypothesis;
    float score;
    wo_phrase_orientation orientation;
} wo_phrase_row;
