#include "flex/lattice/skeleton.h"

static bool descends(const int8_t *heads, size_t length, int symbol, int ancestor) {
    for (size_t climbed = 0; symbol >= 0 && symbol != ancestor && climbed < length; climbed++)
        symbol = heads[symbol];
    return symbol == ancestor;
}

bool wo_flex_is_projective(const int8_t *heads, size_t length) {
    size_t roots = 0;
    for (size_t i = 0; i < length; i++) {
        if (heads[i] < -1 || heads[i] >= (int)length) return false;
        roots += heads[i] < 0;
    }
    for (int i = 0; i < (int)length; i++) {
        if (!descends(heads, length, i, -1)) return false;
        int direction = heads[i] < i ? -1 : 1;
        for (int between = i + direction; between != heads[i]; between += direction)
            if (!descends(heads, length, between, heads[i])) return false;
    }
    return roots == (length > 0);
}

typedef struct builder {
    const wo_flex_rule_shape *shape;
    wo_flex_step *steps;
    size_t step_count, symbol_count;
} builder;

static wo_flex_non_terminal_set flexible_children(const wo_flex_rule_shape *shape, int head) {
    wo_flex_non_terminal_set children = 0;
    for (size_t j = 0; j < shape->flexible_count; j++)
        if (shape->flexible_heads[j] == head) children |= wo_flex_non_terminal_bit(j);
    return children;
}

static void add_subtree(builder *built, int head);

/* Adds the steps for the head's children among the symbols [begin, end), with an insertion position
 * before, between and after them. */
static void add_side(builder *built, int head, wo_flex_non_terminal_set allowed, int begin,
                     int end) {
    const int8_t *heads = built->shape->heads;
    bool precedes = begin <= head, glue = built->shape->glue;
    size_t children = 0;
    for (int i = begin; i < end; i++) children += heads[i] == head;
    for (size_t before = 0;; before++) {
        bool last = !precedes && before == children;
        /* With no child of the rule's on this side, the other floating ones decide the type. */
        unsigned types = children ? 1u << wo_flex_position_type(precedes, before, children - before)
                                  : 7u << (precedes ? WO_FLEX_FIRST_PRE : WO_FLEX_FIRST_POST);
        if (allowed && (last || !glue))
            built->steps[built->step_count++] =
                (wo_flex_step){.allowed = allowed,
                               .symbol = (uint8_t)built->symbol_count,
                               .head = (int8_t)head,
                               .types = (uint8_t)types,
                               .first = glue || (precedes && !before),
                               .last = last};
        if (before == children) return;
        while (heads[begin] != head) begin++;
        add_subtree(built, begin++);
    }
}

static void add_subtree(builder *built, int head) {
    wo_flex_non_terminal_set allowed = flexible_children(built->shape, head);
    add_side(built, head, allowed, 0, head);
    built->steps[built->step_count++] = (wo_flex_step){.symbol = (uint8_t)built->symbol_count++};
    add_side(built, head, allowed, head + 1, (int)built->shape->length);
}

wo_flex_skeleton wo_flex_skeleton_of(const wo_flex_rule_shape *shape, wo_flex_step *steps) {
    builder built = {.shape = shape, .steps = steps};
    for (size_t i = 0; i < shape->length; i++)
        if (shape->heads[i] < 0) add_subtree(&built, (int)i);
    if (!shape->length && shape->flexible_count)
        steps[built.step_count++] = (wo_flex_step){
            .allowed = flexible_children(shape, -1), .head = -1, .first = true, .last = true};
    return (wo_flex_skeleton){*shape, steps, built.step_count};
}
