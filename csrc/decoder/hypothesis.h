/* The search graph. A stack holds the hypotheses that have translated so many source words, in
 * groups that have translated the same ones. */
#pragma once

#include "decoder/options.h"

typedef struct wo_hypothesis wo_hypothesis;

/* One way to reach a hypothesis. */
typedef struct wo_arc {
    wo_hypothesis *previous;
    const wo_option *option;
    float score; /* of the best derivation that ends this way */
} wo_arc;

struct wo_hypothesis {
    float score;
    wo_span last;                   /* the source span of its last phrase */
    float forward[WO_ORIENTATIONS]; /* that phrase's weighted scores */
    int32_t reference_end;
    uint32_t arc_count;
    const char *state;      /* the language models', then the features' */
    const wo_arc *arcs;     /* the best first */
    struct wo_paths *paths; /* NULL until a derivation through it is asked for */
};

typedef struct wo_group {
    const wo_span *gaps; /* the runs of words still to translate, in order */
    size_t gap_count;
    uint64_t key; /* of the gaps */
    double future;
    wo_hypothesis *hypotheses;
    size_t count;
} wo_group;

typedef struct wo_stack {
    wo_group *groups;
    size_t count;
} wo_stack;

/* A group and a span that it may translate next: a grid of hypotheses by options. */
typedef struct wo_grid {
    const wo_group *from;
    wo_option_list options;
    wo_span span;
    uint64_t group_key; /* of the group that it leads to */
    uint64_t key;       /* of all that its results share and that can matter to what follows */
    double future;
} wo_grid;

/* A hypothesis in a grid, with what it scores there whatever the option. */
typedef struct wo_row {
    wo_hypothesis *hypothesis;
    float score;
    wo_orientation orientation;
} wo_row;
