#include "reorder/dep/tree.h"

/* Words are attached from the leaves up. Each takes in the finished spans on either side of it for
 * as long as they descend from it. */
typedef struct builder {
    const int32_t *heads, *closing_marks;
    int32_t length;
    wo_dep_node *words, *nodes;
    size_t node_count;
    const wo_dep_node **children;  /* room for those of the nodes to come */
    const wo_dep_node **outermost; /* at both ends of a finished span; NULL at a word that waits */
} builder;

static bool descends(const builder *b, int32_t position, int32_t ancestor) {
    if (position < 0 || position == b->length) return false;
    while (position >= 0 && b->outermost[position]) position = b->heads[position] - 1;
    return position == ancestor;
}

/* One node over the finished spans that fill [begin, end). */
static const wo_dep_node *join(builder *b, int32_t head, int32_t begin, int32_t end) {
    if (b->outermost[begin]->end == end) return b->outermost[begin];
    wo_dep_node *node = &b->nodes[b->node_count++];
    *node = (wo_dep_node){head, begin, end, 0, b->children};
    for (int32_t at = begin; at < end; at = b->outermost[at]->end)
        node->children[node->count++] = b->outermost[at];
    b->children += node->count;
    b->outermost[begin] = b->outermost[end - 1] = node;
    return node;
}

/* Returns the mark from `begin` on that `last` closes, if each is a finished span by itself, and
 * otherwise -1. */
static int32_t opening_mark(const builder *b, int32_t begin, int32_t last) {
    if (b->outermost[last]->count) return -1;
    for (int32_t at = begin; at < last; at = b->outermost[at]->end)
        if (b->closing_marks[at] == last && !b->outermost[at]->count) return at;
    return -1;
}

/* Joins each pair of marks among the finished spans in [begin, end) with the spans between them.
 * The new node's head is `head` if that is inside it, and otherwise that of its largest span. Pairs
 * never cross, so an inner one closes first. */
static void join_enclosed(builder *b, int32_t head, int32_t begin, int32_t end) {
    for (int32_t last = begin; last < end;) {
        int32_t first = opening_mark(b, begin, last), next = b->outermost[last]->end;
        if (first >= 0) {
            const wo_dep_node *largest = b->outermost[first + 1];
            for (int32_t at = first + 1; at < last; at = b->outermost[at]->end)
                if (b->outermost[at]->end - at > largest->end - largest->begin)
                    largest = b->outermost[at];
            join(b, first <= head && head <= last ? head : largest->head, first, last + 1);
        }
        last = next;
    }
}

static void attach_dependents(builder *b, int32_t word) {
    int32_t begin = word, end = word + 1;
    b->words[word] = (wo_dep_node){.head = word, .begin = begin, .end = end};
    while (descends(b, begin - 1, word)) begin = b->outermost[begin - 1]->begin;
    while (descends(b, end, word)) end = b->outermost[end]->end;
    b->outermost[word] = &b->words[word];
    if (b->closing_marks) join_enclosed(b, word, begin, end);
    join(b, word, begin, end);
}

bool wo_dep_build_tree(const int32_t *heads, const int32_t *closing_marks, size_t length,
                       wo_arena *arena, wo_dep_tree *tree) {
    builder b = {.heads = heads,
                 .closing_marks = closing_marks,
                 .length = (int32_t)length,
                 .words = WO_TAKE(arena, wo_dep_node, length),
                 .nodes = WO_TAKE(arena, wo_dep_node, length),
                 .children = WO_TAKE(arena, const wo_dep_node *, 2 * length),
                 .outermost = WO_TAKE_ZEROED(arena, const wo_dep_node *, length)};
    uint32_t *waiting = WO_TAKE_ZEROED(arena, uint32_t, length + 1); /* dependents, by head */
    if (arena->failed) return false;
    for (size_t i = 0; i < length; i++) waiting[heads[i]]++;
    for (int32_t i = 0; i < b.length; i++)
        for (int32_t word = i; word >= 0 && !waiting[word + 1] && !b.outermost[word];
             word = heads[word] - 1) {
            attach_dependents(&b, word);
            waiting[heads[word]]--;
        }
    const wo_dep_node *root = join(&b, -1, 0, b.length);
    *tree = (wo_dep_tree){root, b.nodes, b.node_count};
    return true;
}
