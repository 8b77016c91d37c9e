/* A right-hand-side lattice, held without its vertices.
 *
 * The skeleton is a rule's symbols with the insertion positions between them. A vertex is a step of
 * the skeleton and the set of flexible non-terminals that still wait, so the edges that leave it
 * take a few bit operations to find, and a search pays only for the vertices that it visits. */
#pragma once

#include <stdbool.h>

#include "wordorder.h"

/* The paper's types of insertion position. */
enum {
    WO_FLEX_FIRST_PRE,
    WO_FLEX_MID_PRE,
    WO_FLEX_FINAL_PRE,
    WO_FLEX_FIRST_POST,
    WO_FLEX_MID_POST,
    WO_FLEX_FINAL_POST,
    WO_FLEX_POSITION_TYPES
};

/* A set of flexible non-terminals: bit j stands for the j-th. */
typedef uint64_t wo_flex_non_terminal_set;

#define WO_FLEX_EACH_NON_TERMINAL(j, set)                                                          \
    for (wo_flex_non_terminal_set rest_ = (set), j;                                                \
         rest_ && (j = (wo_flex_non_terminal_set)__builtin_ctzll(rest_), true);                    \
         rest_ &= rest_ - 1)

static inline wo_flex_non_terminal_set wo_flex_non_terminal_bit(size_t j) {
    return (wo_flex_non_terminal_set)1 << j;
}

/* The dependency structure of a rule's target side. A rule with no symbols has one insertion
 * position, whose head is -1. */
typedef struct wo_flex_rule_shape {
    size_t length, flexible_count;
    const int8_t *heads; /* of the terminals and fixed non-terminals; -1 for the root */
    const int8_t *flexible_heads;
    /* predecessors[j] must all come before the j-th flexible non-terminal. It may be NULL. */
    const wo_flex_non_terminal_set *predecessors;
    bool glue; /* whether each head has only its rightmost position */
} wo_flex_rule_shape;

/* One step of a skeleton. It is an insertion position if `allowed` has members, and otherwise a
 * terminal or a fixed non-terminal. */
typedef struct wo_flex_step {
    wo_flex_non_terminal_set allowed; /* what may be inserted here: none at a symbol */
    uint8_t symbol;                   /* the symbol, or the one after the position */
    int8_t head;
    uint8_t types; /* a bit for each type that a child inserted here may come to have */
    /* These tell whether this is the first, or the last, of its head's insertion positions. */
    bool first, last;
} wo_flex_step;

typedef struct wo_flex_skeleton {
    wo_flex_rule_shape shape;
    const wo_flex_step *steps;
    size_t step_count;
} wo_flex_skeleton;

/* A path at this vertex has reached `step`, and has yet to insert the non-terminals in
 * `waiting`. */
typedef struct wo_flex_vertex {
    wo_flex_non_terminal_set waiting;
    size_t step;
} wo_flex_vertex;

#define WO_FLEX_MAX_STEPS(length) (4 * (length) + 1)

/* Returns whether the heads form one projective tree. An empty list counts as projective. */
bool wo_flex_is_projective(const int8_t *heads, size_t length);

/* Writes the steps of a projective shape into `steps`, which must have room for
 * WO_FLEX_MAX_STEPS(shape->length), and returns a skeleton that points to them. */
wo_flex_skeleton wo_flex_skeleton_of(const wo_flex_rule_shape *shape, wo_flex_step *steps);

/* Returns the position type of a child that, on its own side of the head, follows `before` siblings
 * and precedes `after`. An only child takes the type next to the head: final-pre or first-post. */
static inline int wo_flex_position_type(bool precedes_head, size_t before, size_t after) {
    if (precedes_head) {
        if (!after) return WO_FLEX_FINAL_PRE;
        return before ? WO_FLEX_MID_PRE : WO_FLEX_FIRST_PRE;
    }
    if (!before) return WO_FLEX_FIRST_POST;
    return after ? WO_FLEX_MID_POST : WO_FLEX_FINAL_POST;
}

static inline bool wo_flex_precedes_head(const wo_flex_step *position) {
    return position->symbol <= position->head;
}

/* A position is unambiguous if it is the only one that its head has. */
static inline bool wo_flex_is_unambiguous(const wo_flex_step *position) {
    return position->first && position->last;
}

/* Returns the flexible non-terminals that may be inserted at a vertex: those that its step allows,
 * that still wait, and whose predecessors have all been inserted. */
static inline wo_flex_non_terminal_set wo_flex_insertable(const wo_flex_skeleton *skeleton,
                                                          wo_flex_vertex vertex) {
    wo_flex_non_terminal_set ready = skeleton->steps[vertex.step].allowed & vertex.waiting;
    if (skeleton->shape.predecessors) {
        WO_FLEX_EACH_NON_TERMINAL(j, ready) {
            if (skeleton->shape.predecessors[j] & vertex.waiting)
                ready ^= wo_flex_non_terminal_bit(j);
        }
    }
    return ready;
}

/* Returns whether a path may move past this position. It may not leave a head's last position while
 * any of that head's children still wait. */
static inline bool wo_flex_may_pass(const wo_flex_skeleton *skeleton, wo_flex_vertex vertex) {
    const wo_flex_step *step = &skeleton->steps[vertex.step];
    return !(step->last && step->allowed & vertex.waiting);
}

/* Advances a vertex past the positions at which nothing is left to insert, so that equivalent
 * vertices compare equal. */
static inline wo_flex_vertex wo_flex_canonical_vertex(const wo_flex_skeleton *skeleton,
                                                      wo_flex_vertex vertex) {
    for (; vertex.step < skeleton->step_count; vertex.step++) {
        wo_flex_non_terminal_set allowed = skeleton->steps[vertex.step].allowed;
        if (!allowed || allowed & vertex.waiting) break;
    }
    return vertex;
}

static inline wo_flex_vertex wo_flex_first_vertex(const wo_flex_skeleton *skeleton) {
    size_t count = skeleton->shape.flexible_count;
    return (wo_flex_vertex){count ? UINT64_MAX >> (64 - count) : 0, 0};
}

/* Returns the vertex that an edge leads to. At a symbol the edge reads it, and `flexible` is
 * ignored. At a position the edge inserts the non-terminal with index `flexible`. */
static inline wo_flex_vertex wo_flex_follow(const wo_flex_skeleton *skeleton, wo_flex_vertex vertex,
                                            size_t flexible) {
    if (skeleton->steps[vertex.step].allowed)
        vertex.waiting ^= wo_flex_non_terminal_bit(flexible);
    else
        vertex.step++;
    return wo_flex_canonical_vertex(skeleton, vertex);
}
