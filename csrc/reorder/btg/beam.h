/* Top-down BTG parsing with beam search: the paper's Figure 4. */
#pragma once

#include "core/base/heap.h"
#include "core/base/map.h"
#include "core/model/kind.h"
#include "reorder/btg/chart.h"

/* These say how a span is attached to its parent. Add the parent's type to BTG_ON_LEFT or
 * BTG_ON_RIGHT. */
enum { BTG_AT_ROOT = 0, BTG_ON_LEFT = 1, BTG_ON_RIGHT = 3, BTG_PARENTS = 5 };

typedef struct btg_span {
    uint16_t begin, end;
    uint16_t place; /* This is where the span starts in the new order. */
    uint16_t parent;
} btg_span;

typedef struct btg_node {
    btg_span span;
    uint16_t split, type;
} btg_node;

typedef struct btg_stack {
    btg_span span;
    const struct btg_stack *below;
} btg_stack;

typedef struct btg_state {
    const struct btg_state *previous; /* NULL in the initial state, which has no node */
    btg_node node;
    float score;
    const btg_stack *unresolved;
    btg_stack pushed[2];
    /* When states merge, this hashes the words placed and the spans unresolved. */
    uint64_t signature;
} btg_state;

/* A scorer writes the score of each way to split `span` to scores[split - span.begin - 1][type]. */
typedef void (*btg_split_scorer)(void *context, btg_span span, float (*scores)[BTG_TYPES]);

/* A split with this score is never made. */
#define BTG_FORBIDDEN (-1e30f)

typedef struct btg_search {
    btg_split_scorer score;
    void *context;
    size_t length, width;
    bool merge; /* keep only the best of the trees that give one order */
} btg_search;

typedef struct btg_beam {
    btg_search search;
    btg_state *states; /* best first */
    size_t count;

    wo_arena *arena;
    struct btg_splits **known; /* by span */
    struct btg_queue *queues;
    wo_ranked *heap;
    float (*scores)[BTG_TYPES];
} btg_beam;

/* wo_btg_begin_beam makes the initial state, and each wo_btg_step_beam adds one node to every
 * state, so a tree takes length - 1 steps. wo_btg_run_beam does the whole search. Each returns
 * false when memory runs out. */
bool wo_btg_begin_beam(btg_beam *beam, btg_search search, wo_arena *arena);
bool wo_btg_step_beam(btg_beam *beam);
bool wo_btg_run_beam(btg_beam *beam, btg_search search, wo_arena *arena);

/* Returns the left child of `node` if `side` is 0, and its right child if `side` is 1. */
static inline btg_span btg_child(btg_node node, int side) {
    btg_span span = node.span;
    bool second = side != node.type;
    if (side)
        return (btg_span){node.split, span.end, span.place + second * (node.split - span.begin),
                          BTG_ON_RIGHT + node.type};
    return (btg_span){span.begin, node.split, span.place + second * (span.end - node.split),
                      BTG_ON_LEFT + node.type};
}
