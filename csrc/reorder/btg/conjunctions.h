/* The linear half of the `crf` method's scores. Each conjunction of attributes, such as a span's
 * first and last words, hashes to a slot with a weight for each role. These learn from a few
 * examples what the network would smooth over. */
#pragma once

#include "reorder/btg/attributes.h"
#include "reorder/btg/syntax.h"

/* Returns the length of the longest span that has conjunctions of its own. Longer ones are left to
 * the network, and to the conjunctions at their two ends. With a tree, those of over two words cost
 * much and add nothing to tau. */
static inline size_t btg_short_span(const btg_network *network) {
    return network->needs & WO_TREE && !network->first_version ? 2 : 8;
}

/* The weight table is divided into this many banks, and a group's i-th slot is in bank i %
 * BTG_BANKS. So threads can update different banks at the same time. */
enum { BTG_BANKS = 4, BTG_MAX_SLOTS = 23 };

/* A feature group lists the features that fire together: those of one short span, or those shared
 * by all the spans that start, or that end, at one word. Each feature is given as its slot in the
 * weight table. */
typedef struct btg_feature_group {
    float scores[BTG_ROLES]; /* the sum of their weights, or its gradient */
    uint32_t count, slots[BTG_MAX_SLOTS];
} btg_feature_group;

/* Returns how many feature groups a sentence has. The groups for the starts of spans come first,
 * then those for the ends, and then those of the short spans, ordered by first word and then by
 * last. */
static inline size_t btg_feature_group_count(const btg_network *network, size_t length) {
    size_t widest = length < btg_short_span(network) ? length : btg_short_span(network);
    return 2 * length + widest * length - widest * (widest - 1) / 2;
}

/* Fills in the slots of all the sentence's feature groups. `syntax` is NULL if the model uses no
 * tree. */
void wo_btg_find_slots(const btg_network *network, const btg_word *words, const btg_syntax *syntax,
                       size_t length, btg_feature_group *groups);

/* Sets each group's scores to the sum of the weights in its slots. */
void wo_btg_score_feature_groups(wo_simd simd, const btg_network *network,
                                 btg_feature_group *groups, size_t count);
