/* Where children were inserted in the training text, and the features that follow from it. */
#pragma once

#include "core/base/hash.h"
#include "core/base/packed_map.h"
#include "flex/lattice/skeleton.h"

/* A word and its tag, each hashed by wo_word_hash. */
typedef struct wo_flex_token {
    uint64_t word;
    uint32_t tag;
} wo_flex_token;

/* A fixed non-terminal has no target word yet, so its source head's tag stands in for one. */
static inline wo_flex_token wo_flex_non_terminal_token(uint32_t source_tag) {
    uint64_t hash = wo_hash_pair('X', source_tag);
    return (wo_flex_token){hash, (uint32_t)hash};
}

/* The pseudo-token M, which splits a head's left children from its right ones. */
#define WO_FLEX_MIDDLE 'M'

/* A table that counts outcomes in contexts. `rows` maps the hash of a context to its row of
 * `counts`, which has a column for each outcome. Since version 2, a stored model has `packed`
 * instead, which maps the hash to the counts themselves. */
typedef struct wo_flex_count_table {
    wo_map rows;
    uint32_t *counts;
    size_t capacity;
    wo_packed_map packed;
} wo_flex_count_table;

/* `types` counts position types for the paper's equation 1, and `sides` counts left and right for
 * its equation 2. A zeroed struct is valid, and holds no counts. */
typedef struct wo_flex_statistics {
    wo_flex_count_table types, sides;
} wo_flex_statistics;

/* Counts that the source word `child` was translated as a child of the target word `head`, in a
 * position of the given type. Returns false when memory runs out. */
bool wo_flex_count_insertion(wo_flex_statistics *statistics, wo_flex_token child,
                             wo_flex_token head, int type);
/* Counts that `child` was translated to the left, or to the right, of `sibling`, which is a word's
 * hash or WO_FLEX_MIDDLE. Returns false when memory runs out. */
bool wo_flex_count_side(wo_flex_statistics *statistics, wo_flex_token child, uint64_t sibling,
                        bool left);
void wo_flex_statistics_free(wo_flex_statistics *statistics);

/* Returns false if the statistics are over the limit of a packed map. */
bool wo_flex_store_statistics(wo_buffer *payload, const wo_flex_statistics *statistics);
/* Returns statistics that point into the payload, so they must not be changed or freed. */
wo_flex_statistics wo_flex_load_statistics(wo_cursor *cursor, uint32_t version);

typedef float wo_flex_edge_features[WO_EDGE_FEATURES];

/* Sets the features of an edge that involves no choice of position, which is the edge of a terminal
 * or of an unambiguous non-terminal. */
void wo_flex_default_edge_features(bool non_terminal, wo_flex_edge_features features);

/* Fills features[step] at each position where the j-th flexible non-terminal may stand. `child` is
 * that non-terminal's source head, and `symbols` has a token for each of the skeleton's symbols.
 * WO_PREFERENCE is left at 1. */
void wo_flex_insertion_features(const wo_flex_statistics *statistics,
                                const wo_flex_skeleton *skeleton, const wo_flex_token *symbols,
                                size_t j, wo_flex_token child, wo_flex_edge_features *features);

/* Returns the value of WO_PREFERENCE at a position. It is not among the other features because a
 * decoder knows `prefers_left` only once it has chosen the child's own rule. */
static inline float wo_flex_preference(const wo_flex_step *position, bool prefers_left) {
    return wo_flex_is_unambiguous(position) || wo_flex_precedes_head(position) == prefers_left;
}
