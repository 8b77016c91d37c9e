/* The shallow constituent tree: a word with dependents is a node over them and over itself. */
#pragma once

#include "core/base/arena.h"
#include "wordorder.h"

/* A node with more children stays as it is, and gives no training samples. */
#define WO_DEP_MAX_CHILDREN 16

typedef struct wo_dep_node {
    int32_t head;       /* a position, or -1 in the node that joins several roots */
    int32_t begin, end; /* the span, half open */
    uint32_t count;     /* of children: none for a single word, and otherwise at least two */
    const struct wo_dep_node **children; /* in source order */
} wo_dep_node;

typedef struct wo_dep_tree {
    const wo_dep_node *root;
    const wo_dep_node *nodes; /* those that have children, each after its descendants */
    size_t count;
} wo_dep_tree;

static inline bool wo_dep_is_searched(const wo_dep_node *node) {
    return node->count <= WO_DEP_MAX_CHILDREN;
}

/* Builds the tree from `heads`, which must be a valid dependency tree of at least one word. A word
 * that is cut off from its head's span hangs from the nearest ancestor whose span reaches it, so
 * every node is contiguous and the source order is always among the tree's orders. If
 * `closing_marks` is given, as by wo_dep_closing_marks, two paired marks that are siblings make a
 * node with what they enclose. Returns false when memory runs out. */
bool wo_dep_build_tree(const int32_t *heads, const int32_t *closing_marks, size_t length,
                       wo_arena *arena, wo_dep_tree *tree);
