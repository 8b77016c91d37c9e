/* A rule's source side, laid on a tree: a treelet of words, and some of their other children as
 * non-terminals. The children that it does not name are floating.
 *
 * A pattern grows by one node at a time in preorder, and its key is the hash of those steps. Every
 * prefix of a stored pattern is stored too, so matching stops at the first key that is missing. */
#pragma once

#include "core/base/hash.h"
#include "flex/rules/options.h"
#include "flex/rules/tree.h"

/* The entries of `nodes` are the pattern's members. They are in preorder, so member 0 is the
 * root. */
typedef struct wo_flex_pattern {
    uint64_t key;
    uint16_t nodes[WO_FLEX_MAX_PATTERN];
    uint8_t size;
    uint8_t non_terminals; /* a bit for each of `nodes` */
} wo_flex_pattern;

static inline bool wo_flex_is_non_terminal(const wo_flex_pattern *pattern, size_t member) {
    return pattern->non_terminals >> member & 1;
}

/* Returns the pattern that has just the word at `node`. */
static inline wo_flex_pattern wo_flex_word_pattern(const wo_flex_node *nodes, size_t node) {
    return (wo_flex_pattern){
        .key = wo_scramble(nodes[node].word), .nodes = {(uint16_t)node}, .size = 1};
}

/* Returns the pattern that has the whole subtree at `node` as one non-terminal. Its rules, the
 * wrappers, only add function words such as case markers. */
static inline wo_flex_pattern wo_flex_wrapper_pattern(const wo_flex_node *nodes, size_t node) {
    uint64_t key = wo_hash_pair(nodes[node].relation, nodes[node].tag);
    return (wo_flex_pattern){.key = key, .nodes = {(uint16_t)node}, .size = 1, .non_terminals = 1};
}

/* Returns the index of `node` among the members, or the pattern's size if it is not one of them. */
static inline size_t wo_flex_member_of(const wo_flex_pattern *pattern, size_t node) {
    size_t member = 0;
    while (member < pattern->size && pattern->nodes[member] != node) member++;
    return member;
}

/* Returns the node that follows a member in preorder, skipping its subtree if it is a
 * non-terminal. */
static inline size_t wo_flex_after_member(const wo_flex_pattern *pattern, const wo_flex_node *nodes,
                                          size_t member) {
    size_t node = pattern->nodes[member];
    return wo_flex_is_non_terminal(pattern, member) ? nodes[node].end : node + 1;
}

/* Loops over the nodes that could extend a pattern. The caller must check that the pattern has room
 * and that the node is matchable. */
#define WO_FLEX_EACH_NEXT_NODE(next, pattern, tree)                                                \
    for (size_t next = wo_flex_after_member(pattern, tree, (pattern)->size - 1u);                  \
         next < (tree)[(pattern)->nodes[0]].end; next = (tree)[next].end)

/* Returns a copy of the pattern with `node` added. The key records where the node attaches, and
 * then its relation if it is a non-terminal, or else its spelling. */
static inline wo_flex_pattern wo_flex_extended_pattern(const wo_flex_pattern *pattern,
                                                       const wo_flex_node *nodes, size_t node,
                                                       bool as_non_terminal) {
    wo_flex_pattern grown = *pattern;
    size_t place = wo_flex_member_of(pattern, nodes[node].parent) * 4 +
                   nodes[node].precedes_parent * 2u + as_non_terminal;
    grown.key = wo_hash_pair(pattern->key + place,
                             as_non_terminal ? nodes[node].relation : nodes[node].word);
    grown.non_terminals |= (uint8_t)(as_non_terminal << grown.size);
    grown.nodes[grown.size++] = (uint16_t)node;
    return grown;
}
