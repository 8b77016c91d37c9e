/* The paths through the search graph, best first (Huang and Chiang, 2005, algorithm 3).
 *
 * Each hypothesis finds its next best path only when asked. For distinct translations it drops a
 * path whose text it has had already, so spurious ambiguity is removed where it arises instead of
 * multiplying towards the goal. */
#pragma once

#include "phrase/decoder/hypothesis.h"

/* A derivation of a hypothesis, as a list of options that is linked from the last to the first. */
typedef struct wo_phrase_path {
    const struct wo_phrase_path *prefix; /* without its last phrase; NULL for the empty path */
    const wo_phrase_option *option;
    struct wo_phrase_path *next_best; /* the next path to the same hypothesis, once it is known */
    uint64_t text_key;                /* a hash of its target words */
    float score;
    uint32_t length; /* in phrases */
} wo_phrase_path;

typedef struct wo_phrase_path_finder {
    bool distinct;
    wo_map texts; /* the pairs of a hypothesis and a text that have been found */
    wo_arena *arena;
} wo_phrase_path_finder;

/* Returns the next best path to `end` after `path`, or the best one if `path` is NULL. Returns NULL
 * if there are no more, or if the arena has run out of memory. */
wo_phrase_path *wo_phrase_next_path(wo_phrase_path_finder *finder, wo_phrase_hypothesis *end,
                                    wo_phrase_path *path);
