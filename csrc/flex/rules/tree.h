/* A source sentence's tree, in the form that rules are matched against. */
#pragma once

#include "core/base/arena.h"
#include "wordorder.h"

/* Nodes are in preorder, with siblings in source order. So the root is node 0, a subtree is a range
 * of nodes, and going backwards is going bottom-up. Words, tags and relations are hashes. */
typedef struct wo_flex_node {
    uint64_t word;
    uint32_t tag, relation;
    uint16_t parent;   /* the root is its own parent */
    uint16_t end;      /* one past the last node of its subtree */
    uint16_t position; /* of its word in the sentence, from 0 */
    bool precedes_parent;
    bool matchable; /* whether a rule for its parent may name it; otherwise it always floats */
} wo_flex_node;

#define WO_FLEX_EACH_CHILD(child, nodes, node)                                                     \
    for (size_t child = (node) + 1; child < (nodes)[node].end; child = (nodes)[child].end)

/* Returns the nodes of a sentence, which must have at least one word and a valid tree. Any roots
 * after the first become its children. Returns NULL when memory runs out. */
wo_flex_node *wo_flex_nodes_of(const wo_sentence *sentence, wo_arena *arena);

static inline bool wo_flex_dominates(const wo_flex_node *nodes, size_t ancestor, size_t node) {
    return ancestor <= node && node < nodes[ancestor].end;
}

static inline size_t wo_flex_common_ancestor(const wo_flex_node *nodes, size_t a, size_t b) {
    while (!wo_flex_dominates(nodes, a, b)) a = nodes[a].parent;
    return a;
}

static inline size_t wo_flex_child_count(const wo_flex_node *nodes, size_t node) {
    size_t count = 0;
    WO_FLEX_EACH_CHILD(child, nodes, node) count++;
    return count;
}
