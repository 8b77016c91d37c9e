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

/* A rule's target side. A rule with no symbols has one position, whose head is -1. */
typedef struct wo_flex_rule_shape {
    size_t length, flexible_count;
    const int8_t *heads; /* of the terminals and fixed non-terminals; -1 for the root */
    const int8_t *flexible_heads;
    const wo_flex_non_terminal_set
        *predecessors; /* those that must come before each flexible one; or NULL */
    bool glue;         /* leave each head only its rightmost position */
} wo_flex_rule_shape;

/* A symbol, or else an insertion position. */
typedef struct wo_flex_step {
    wo_flex_non_terminal_set allowed; /* what may be inserted here: none at a symbol */
    uint8_t symbol;                   /* the symbol, or the one after the position */
    int8_t head;
    uint8_t types;    /* a bit for each type that a child inserted here may come to have */
    bool first, last; /* of the head's positions */
} wo_flex_step;

typedef struct wo_flex_skeleton {
    wo_flex_rule_shape shape;
    const wo_flex_step *steps;
    size_t step_count;
} wo_flex_skeleton;

typedef struct wo_flex_vertex {
    wo_flex_non_terminal_set waiting;
    size_t step;
} wo_flex_vertex;

#define WO_FLEX_MOST_STEPS(length) (4 * (length) + 1)

/* Whether the heads form one projective tree, or there are none. */
bool wo_flex_is_projective(const int8_t *heads, size_t length);

/* The shape must be projective, and `steps` must have room for WO_FLEX_MOST_STEPS. */
wo_flex_skeleton wo_flex_skeleton_of(const wo_flex_rule_shape *shape, wo_flex_step *steps);

/* The type of a child that has `before` and `after` siblings on its own side of the head. An only
 * child takes the type next to the head: final-pre or first-post. */
static inline int wo_flex_position_type(bool precedes_head, size_t before, size_t after) {
    if (precedes_head)
        return !after ? WO_FLEX_FINAL_PRE : before ? WO_FLEX_MID_PRE : WO_FLEX_FIRST_PRE;
    return !before ? WO_FLEX_FIRST_POST : after ? WO_FLEX_MID_POST : WO_FLEX_FINAL_POST;
}

static inline bool wo_flex_precedes_head(const wo_flex_step *position) {
    return position->symbol <= position->head;
}

static inline bool wo_flex_is_unambiguous(const wo_flex_step *position) {
    return position->first && position->last;
}

/* The flexible non-terminals that have an edge at a step. */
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

/* A path may not leave a head's last position while any of its children wait. */
static inline bool wo_flex_may_pass(const wo_flex_skeleton *skeleton, wo_flex_vertex vertex) {
    const wo_flex_step *step = &skeleton->steps[vertex.step];
    return !(step->last && step->allowed & vertex.waiting);
}

/* Moves past the positions that have nothing left to take, so that equal vertices look equal. */
static inline wo_flex_vertex wo_flex_settle(const wo_flex_skeleton *skeleton,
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

/* The end of the edge that reads a step's symbol, or that inserts `flexible` at its position. */
static inline wo_flex_vertex wo_flex_follow(const wo_flex_skeleton *skeleton, wo_flex_vertex vertex,
                                            size_t flexible) {
    if (skeleton->steps[vertex.step].allowed)
        vertex.waiting ^= wo_flex_non_terminal_bit(flexible);
    else
        vertex.step++;
    return wo_flex_settle(skeleton, vertex);
}
