/* Where children were inserted in the training text, and the features that follow from it. */
#pragma once

#include "core/base/hash.h"
#include "core/base/map.h"
#include "flex/lattice/skeleton.h"

/* Hashes, as wo_word_hash gives them. */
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

/* For each context, the counts of its outcomes. */
typedef struct wo_flex_tally {
    wo_map rows;
    uint32_t *counts;
    size_t capacity;
} wo_flex_tally;

/* Zeroed statistics have seen nothing. */
typedef struct wo_flex_statistics {
    wo_flex_tally types, sides;
} wo_flex_statistics;

/* Counts the source word `child`, translated as a child of `head` with a position type. Both are
 * false when memory runs out. */
bool wo_flex_count_insertion(wo_flex_statistics *statistics, wo_flex_token child,
                             wo_flex_token head, int type);
/* Counts it on one side of a sibling's word, or of WO_FLEX_MIDDLE. */
bool wo_flex_count_side(wo_flex_statistics *statistics, wo_flex_token child, uint64_t sibling,
                        bool left);
void wo_flex_statistics_free(wo_flex_statistics *statistics);

void wo_flex_store_statistics(wo_buffer *payload, const wo_flex_statistics *statistics);
/* A view of the payload, never to be changed or freed. */
wo_flex_statistics wo_flex_load_statistics(wo_cursor *cursor);

typedef float wo_flex_edge_features[WO_EDGE_FEATURES];

/* The features of an edge that makes no choice: a terminal's, or an unambiguous non-terminal's. */
void wo_flex_plain_features(bool non_terminal, wo_flex_edge_features features);

/* Fills features[step] at each position where the j-th flexible non-terminal may stand. `symbols`
 * has a token for each of the skeleton's symbols. WO_PREFERENCE is left at 1. */
void wo_flex_insertion_features(const wo_flex_statistics *statistics,
                                const wo_flex_skeleton *skeleton, const wo_flex_token *symbols,
                                size_t j, wo_flex_token child, wo_flex_edge_features *features);

/* WO_PREFERENCE, which a decoder knows only once it has chosen the child's own rule. */
static inline float wo_flex_preference(const wo_flex_step *position, bool prefers_left) {
    return wo_flex_is_unambiguous(position) || wo_flex_precedes_head(position) == prefers_left;
}
