/* Where children were inserted in the training text, and the features that follow from it. */
#pragma once

#include "base/hash.h"
#include "base/map.h"
#include "lattice/skeleton.h"

/* Hashes, as wo_word_hash gives them. */
typedef struct wo_token {
    uint64_t word;
    uint32_t tag;
} wo_token;

/* A fixed non-terminal has no target word yet, so its source head's tag stands in for one. */
static inline wo_token wo_non_terminal_token(uint32_t source_tag) {
    uint64_t hash = wo_hash_pair('X', source_tag);
    return (wo_token){hash, (uint32_t)hash};
}

/* The pseudo-token M, which splits a head's left children from its right ones. */
#define WO_MIDDLE 'M'

/* For each context, the counts of its outcomes. */
typedef struct wo_tally {
    wo_map rows;
    uint32_t *counts;
    size_t capacity;
} wo_tally;

/* Zeroed statistics have seen nothing. */
typedef struct wo_statistics {
    wo_tally types, sides;
} wo_statistics;

/* Counts the source word `child`, translated as a child of `head` with a position type. Both are
 * false when memory runs out. */
bool wo_count_insertion(wo_statistics *statistics, wo_token child, wo_token head, int type);
/* Counts it on one side of a sibling's word, or of WO_MIDDLE. */
bool wo_count_side(wo_statistics *statistics, wo_token child, uint64_t sibling, bool left);
void wo_statistics_free(wo_statistics *statistics);

void wo_store_statistics(wo_buffer *payload, const wo_statistics *statistics);
/* A view of the payload, never to be changed or freed. */
wo_statistics wo_load_statistics(wo_cursor *cursor);

typedef float wo_edge_features[WO_EDGE_FEATURES];

/* The features of an edge that makes no choice: a terminal's, or an unambiguous non-terminal's. */
void wo_plain_features(bool non_terminal, wo_edge_features features);

/* Fills features[step] at each position where the j-th flexible non-terminal may stand. `symbols`
 * has a token for each of the skeleton's symbols. WO_PREFERENCE is left at 1. */
void wo_insertion_features(const wo_statistics *statistics, const wo_skeleton *skeleton,
                           const wo_token *symbols, size_t j, wo_token child,
                           wo_edge_features *features);

/* WO_PREFERENCE, which a decoder knows only once it has chosen the child's own rule. */
static inline float wo_preference(const wo_step *position, bool prefers_left) {
    return wo_is_unambiguous(position) || wo_precedes_head(position) == prefers_left;
}
