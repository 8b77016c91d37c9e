/* The search graph. A stack holds the hypotheses that have translated so many source words, in
 * groups that have translated the same ones. */
#pragma once

#include "phrase/decoder/options.h"

typedef struct wo_phrase_hypothesis wo_phrase_hypothesis;

/* One way to reach a hypothesis. */
typedef struct wo_phrase_arc {
    wo_phrase_hypothesis *previous;
    const wo_phrase_option *option;
    float score; /* of the best derivation that ends this way */
} wo_phrase_arc;

struct wo_phrase_hypothesis {
    float score;
    wo_phrase_span last;                   /* the source span of its last phrase */
    float forward[WO_PHRASE_ORIENTATIONS]; /* that phrase's weighted scores */
    int32_t reference_end;
    uint32_t arc_count;
    const char *state;             /* the language models', then the features' */
    const wo_phrase_arc *arcs;     /* the best first */
    struct wo_phrase_paths *paths; /* NULL until a derivation through it is asked for */
};

typedef struct wo_phrase_group {
    const wo_phrase_span *gaps; /* the runs of words still to translate, in order */
    size_t gap_count;
    uint64_t key; /* of the gaps */
    double future;
    wo_phrase_hypothesis *hypotheses;
    size_t count;
} wo_phrase_group;

typedef struct wo_phrase_stack {
    wo_phrase_group *groups;
    size_t count;
} wo_phrase_stack;

/* A group and a span that it may translate next: a grid of hypotheses by options. */
typedef struct wo_phrase_grid {
    const wo_phrase_group *from;
    wo_phrase_option_list options;
    wo_phrase_span span;
    uint64_t group_key; /* of the group that it leads to */
    uint64_t key;       /* of all that its results share and that can matter to what follows */
    double future;
} wo_phrase_grid;

/* A hypothesis in a grid, with what it scores there whatever the option. */
typedef struct wo_phrase_row {
    wo_phrase_hypothesis *hypothesis;
    float score;
    wo_phrase_orientation orientation;
} wo_phrase_row;
