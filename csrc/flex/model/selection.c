#include "flex/model/selection.h"

#include <math.h>
#include <stdlib.h>

/* Models store hashes of these numbers, so they can never change. */
enum { OWN = 0, CHILD = 20, SIBLING = 30, NEAR = 40, PAIR = 50 };
enum { WINDOW = 8 };

static void add(wo_flex_source_features *cues, unsigned template, uint64_t a, uint64_t b) {
    if (cues->count < WO_FLEX_MAX_SOURCE_FEATURES)
        cues->hashes[cues->count++] = (uint32_t)wo_hash_pair(wo_hash_pair(a, template), b);
}

static uint64_t role_of(const wo_flex_node *node) {
    return (uint64_t)node->relation << 1 | node->precedes_parent;
}

static void add_own_cues(const wo_flex_node *nodes, size_t node, wo_flex_source_features *cues) {
    const wo_flex_node *self = &nodes[node], *parent = &nodes[self->parent];
    uint64_t role = role_of(self), above = node ? parent->word : 0;
    add(cues, OWN, self->tag, role);
    add(cues, OWN + 1, self->word, role);
    add(cues, OWN + 2, self->word, self->tag);
    add(cues, OWN + 3, self->word, above);
    add(cues, OWN + 4, role, above);
    add(cues, OWN + 5, role, wo_hash_pair(parent->tag, parent->relation));
    add(cues, OWN + 6, self->word, wo_hash_pair(parent->tag, parent->relation));
    add(cues, OWN + 7, above + role, nodes[parent->parent].word);
}

static void add_family_cues(const wo_flex_node *nodes, size_t node, wo_flex_source_features *cues) {
    const wo_flex_node *self = &nodes[node];
    WO_FLEX_EACH_CHILD(child, nodes, node) {
        if (!nodes[child].matchable) continue;
        add(cues, CHILD, nodes[child].word, nodes[child].relation);
        add(cues, CHILD + 1, self->word, nodes[child].word);
        add(cues, CHILD + 2, self->word, role_of(&nodes[child]));
    }
    WO_FLEX_EACH_CHILD(sibling, nodes, self->parent) {
        if (node && sibling != node && nodes[sibling].matchable)
            add(cues, SIBLING, self->relation, nodes[sibling].word);
    }
}

void wo_flex_word_features(const wo_flex_node *nodes, size_t node, wo_flex_source_features *cues) {
    cues->count = 0;
    add_own_cues(nodes, node, cues);
    add_family_cues(nodes, node, cues);
    for (size_t other = 0; other < nodes[0].end; other++) {
        int distance = nodes[other].position - nodes[node].position;
        if (!distance || abs(distance) > WINDOW) continue;
        add(cues, NEAR, nodes[other].word, 0);
        add(cues, NEAR + 1, nodes[other].word, nodes[node].word);
        if (abs(distance) == 1) add(cues, NEAR + 3 + distance, nodes[other].word, nodes[node].word);
    }
}

/* Adpositions and conjunctions stand at the edges of a subtree, in any head convention. */
static void add_edge_cues(const wo_flex_node *nodes, size_t node, unsigned template, uint64_t roles,
                          wo_flex_source_features *cues) {
    size_t first = node, last = node;
    WO_FLEX_EACH_CHILD(child, nodes, node) {
        if (nodes[child].position < nodes[first].position) first = child;
        if (nodes[child].position > nodes[last].position) last = child;
    }
    size_t size = nodes[node].end - node;
    add(cues, template, roles, nodes[first].word);
    add(cues, template + 1, roles, nodes[last].word);
    add(cues, template + 2, roles, size < 4 ? size : 4);
}

void wo_flex_pair_features(const wo_flex_node *nodes, size_t first, size_t second,
                           wo_flex_source_features *cues) {
    size_t head = wo_flex_common_ancestor(nodes, first, second);
    const wo_flex_node *a = &nodes[first], *b = &nodes[second], *h = &nodes[head];
    uint64_t a_role = first == head ? 0 : role_of(a), b_role = second == head ? 0 : role_of(b);
    uint64_t roles = wo_hash_pair(a_role, b_role);
    cues->count = 0;
    add(cues, PAIR, roles, 0);
    add(cues, PAIR + 1, roles, wo_hash_pair(a->tag, b->tag));
    add(cues, PAIR + 2, roles, a->word);
    add(cues, PAIR + 3, roles, b->word);
    add(cues, PAIR + 4, roles, wo_hash_pair(a->word, b->word));
    add(cues, PAIR + 5, roles, wo_hash_pair(h->tag, h->relation));
    add(cues, PAIR + 6, roles, h->word);
    add(cues, PAIR + 7, a_role, a->word);
    add(cues, PAIR + 8, b_role, b->word);
    if (first != head) add_edge_cues(nodes, first, PAIR + 9, roles, cues);
    if (second != head) add_edge_cues(nodes, second, PAIR + 12, roles, cues);
}

wo_flex_selector wo_flex_load_selector(wo_cursor *cursor) {
    wo_flex_selector selector;
    selector.weights = (float *)wo_load_array(cursor, &selector.size, sizeof(float));
    bool sound = selector.size && !(selector.size & (selector.size - 1));
    for (size_t i = 0; i < selector.size; i++) sound &= fabsf(selector.weights[i]) < 1e6f;
    cursor->failed |= !sound;
    return selector;
}
