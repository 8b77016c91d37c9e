/* Each first word takes one sweep of the sentence, so a span costs a constant time. */
#include "reorder/btg/syntax.h"

typedef struct tree_node {
    uint16_t head, depth;
    uint16_t dependents_after;
    /* These change with the first word. */
    uint16_t dependents_before_span, dependents_in_span;
    uint16_t marked_by, towards_first; /* on the path up from the first word */
    uint16_t ancestor, towards_last;
} tree_node;

/* Sorts the words by depth into `top_down`, so that each comes after its head. */
static void sort_top_down(tree_node *nodes, size_t length, uint16_t *top_down, uint16_t *starts) {
    for (size_t i = 0; i < length; i++) {
        for (size_t above = nodes[i].head; above < length; above = nodes[above].head)
            nodes[i].depth++;
        starts[nodes[i].depth + 1]++;
    }
    for (size_t depth = 1; depth < length; depth++) starts[depth] += starts[depth - 1];
    for (size_t i = 0; i < length; i++) top_down[starts[nodes[i].depth]++] = (uint16_t)i;
}

static void find_ancestors(tree_node *nodes, size_t length, const uint16_t *top_down,
                           uint16_t first) {
    for (uint16_t at = first, below = first;; below = at, at = nodes[at].head) {
        nodes[at].marked_by = first;
        nodes[at].towards_first = below;
        if (at == length) break;
    }
    for (size_t i = 0; i < length; i++) {
        uint16_t word = top_down[i];
        tree_node *node = &nodes[word], *head = &nodes[node->head];
        node->ancestor = node->marked_by == first ? word : head->ancestor;
        node->towards_last = head->marked_by == first ? word : head->towards_last;
    }
}

/* Packs four digits into one number. One, two and more roots are told apart. `ancestor_end` is 1 if
 * the first word is the ancestor, 2 if the last is, and otherwise 0. */
static uint16_t encode_shape(unsigned roots, unsigned ancestor_end, bool has_dependent_before,
                             bool has_dependent_after) {
    unsigned shape = roots < 3 ? roots - 1 : 2;
    shape = shape * 3 + ancestor_end;
    shape = shape * 2 + has_dependent_before;
    shape = shape * 2 + has_dependent_after;
    return (uint16_t)shape;
}

/* Describes the spans that start at `first`, by growing one a word at a time. `roots` counts its
 * words whose heads are outside it. `before` and `after` count its words' dependents on either side
 * of it. */
static void describe_spans(tree_node *nodes, size_t length, size_t first, btg_syntax *spans) {
    unsigned roots = 0, before = 0, after = 0;
    for (size_t last = first; last < length; last++) {
        const tree_node *node = &nodes[last];
        bool head_inside = node->head >= first && node->head < last;
        if (!head_inside) roots++;
        roots -= node->dependents_in_span; /* Their head has now joined the span. */
        before += node->dependents_before_span;
        after += node->dependents_after;
        if (head_inside) after--; /* This word was a dependent after the span until now. */
        unsigned ancestor_end = node->ancestor == first ? 1 : node->ancestor == last ? 2 : 0;
        spans[last - first] =
            (btg_syntax){.ancestor = node->ancestor,
                         .towards_first = nodes[node->ancestor].towards_first,
                         .towards_last = node->towards_last,
                         .shape = encode_shape(roots, ancestor_end, before > 0, after > 0)};
    }
}

btg_syntax *wo_btg_syntax(const int32_t *heads, size_t length, wo_arena *arena) {
    btg_syntax *spans = WO_TAKE(arena, btg_syntax, length * (length + 1) / 2);
    tree_node *nodes = WO_TAKE_ZEROED(arena, tree_node, length + 1);
    uint16_t *top_down = WO_TAKE(arena, uint16_t, length);
    uint16_t *starts = WO_TAKE_ZEROED(arena, uint16_t, length + 1);
    if (arena->failed) return NULL;
    nodes[length].ancestor = (uint16_t)length;
    for (size_t i = 0; i < length; i++) {
        size_t head = heads[i] ? (size_t)heads[i] - 1 : length;
        nodes[i].head = (uint16_t)head;
        nodes[i].marked_by = (uint16_t)length;
        nodes[head].dependents_after += head < i;
        nodes[head].dependents_in_span += head > i;
    }
    sort_top_down(nodes, length, top_down, starts);
    btg_syntax *row = spans;
    for (size_t first = 0; first < length; first++) {
        find_ancestors(nodes, length, top_down, (uint16_t)first);
        describe_spans(nodes, length, first, row);
        row += length - first;
        tree_node *head = &nodes[nodes[first].head];
        head->dependents_in_span--;
        head->dependents_before_span++;
    }
    return spans;
}
