/* A source sentence's tree, in the form that rules are matched against. */
#pragma once

#include "base/arena.h"
#include "wordorder.h"

/* Nodes are in preorder, with siblings in source order. So the root is node 0, a subtree is a range
 * of nodes, and going backwards is going bottom-up. Words, tags and relations are hashes. */
typedef struct wo_node {
    uint64_t word;
    uint32_t tag, relation;
    uint16_t parent; /* the root is its own */
    uint16_t end;    /* of its subtree */
    uint16_t position;
    bool precedes_parent;
    bool matchable; /* whether a rule for its parent may name it; otherwise it always floats */
} wo_node;

#define WO_EACH_CHILD(child, nodes, node)                                                          \
    for (size_t child = (node) + 1; child < (nodes)[node].end; child = (nodes)[child].end)

/* The sentence has words and a sound tree. Any later roots become children of the first.
 * NULL when memory runs out. */
wo_node *wo_nodes_of(const wo_sentence *sentence, wo_arena *arena);

static inline bool wo_dominates(const wo_node *nodes, size_t ancestor, size_t node) {
    return ancestor <= node && node < nodes[ancestor].end;
}

static inline size_t wo_common_ancestor(const wo_node *nodes, size_t a, size_t b) {
    while (!wo_dominates(nodes, a, b)) a = nodes[a].parent;
    return a;
}

static inline size_t wo_child_count(const wo_node *nodes, size_t node) {
    size_t count = 0;
    WO_EACH_CHILD(child, nodes, node) count++;
    return count;
}
