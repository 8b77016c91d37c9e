#include "flex/model/selection.h"

#include <math.h>
#include <stdlib.h>

/* Each feature template has a number, counted from the base of its group. Stored models depend on
 * hashes of these numbers, so they can never change. */
enum { OWN = 0, CHILD = 20, SIBLING = 30, NEAR = 40, PAIR = 50 };
enum { WINDOW = 8 };

static void add_feature(wo_flex_source_features *features, unsigned template, uint64_t a,
                        uint64_t b) {
    if (features->count < WO_FLEX_MAX_SOURCE_FEATURES)
        features->hashes[features->count++] = (uint32_t)wo_hash_pair(wo_hash_pair(a, template), b);
}

static uint64_t role_of(const wo_flex_node *node) {
    return (uint64_t)node->relation << 1 | node->precedes_parent;
}

static void add_node_features(const wo_flex_node *nodes, size_t node,
                              wo_flex_source_features *features) {
    const wo_flex_node *self = &nodes[node], *parent = &nodes[self->parent];
    uint64_t role = role_of(self), parent_word = node ? parent->word : 0;
    add_feature(features, OWN, self->tag, role);
    add_feature(features, OWN + 1, self->word, role);
    add_feature(features, OWN + 2, self->word, self->tag);
    add_feature(features, OWN + 3, self->word, parent_word);
    add_feature(features, OWN + 4, role, parent_word);
    add_feature(features, OWN + 5, role, wo_hash_pair(parent->tag, parent->relation));
    add_feature(features, OWN + 6, self->word, wo_hash_pair(parent->tag, parent->relation));
    add_feature(features, OWN + 7, parent_word + role, nodes[parent->parent].word);
}

static void add_child_and_sibling_features(const wo_flex_node *nodes, size_t node,
                                           wo_flex_source_features *features) {
    const wo_flex_node *self = &nodes[node];
    WO_FLEX_EACH_CHILD(child, nodes, node) {
        if (!nodes[child].matchable) continue;
        add_feature(features, CHILD, nodes[child].word, nodes[child].relation);
        add_feature(features, CHILD + 1, self->word, nodes[child].word);
        add_feature(features, CHILD + 2, self->word, role_of(&nodes[child]));
    }
    WO_FLEX_EACH_CHILD(sibling, nodes, self->parent) {
        if (node && sibling != node && nodes[sibling].matchable)
            add_feature(features, SIBLING, self->relation, nodes[sibling].word);
    }
}

void wo_flex_word_features(const wo_flex_node *nodes, size_t node,
                           wo_flex_source_features *features) {
    features->count = 0;
    add_node_features(nodes, node, features);
    add_child_and_sibling_features(nodes, node, features);
    for (size_t other = 0; other < nodes[0].end; other++) {
        int distance = nodes[other].position - nodes[node].position;
        if (!distance || abs(distance) > WINDOW) continue;
        add_feature(features, NEAR, nodes[other].word, 0);
        add_feature(features, NEAR + 1, nodes[other].word, nodes[node].word);
        if (abs(distance) == 1)
            add_feature(features, NEAR + 3 + distance, nodes[other].word, nodes[node].word);
    }
}

/* Adpositions and conjunctions stand at the edges of a subtree, in any head convention. */
static void add_boundary_features(const wo_flex_node *nodes, size_t node, unsigned template,
                                  uint64_t roles, wo_flex_source_features *features) {
    size_t first = node, last = node;
    WO_FLEX_EACH_CHILD(child, nodes, node) {
        if (nodes[child].position < nodes[first].position) first = child;
        if (nodes[child].position > nodes[last].position) last = child;
    }
    size_t size = nodes[node].end - node;
    add_feature(features, template, roles, nodes[first].word);
    add_feature(features, template + 1, roles, nodes[last].word);
    add_feature(features, template + 2, roles, size < 4 ? size : 4);
}

void wo_flex_pair_features(const wo_flex_node *nodes, size_t first, size_t second,
                           wo_flex_source_features *features) {
    size_t head = wo_flex_common_ancestor(nodes, first, second);
    const wo_flex_node *a = &nodes[first], *b = &nodes[second], *h = &nodes[head];
    uint64_t a_role = first == head ? 0 : role_of(a), b_role = second == head ? 0 : role_of(b);
    uint64_t roles = wo_hash_pair(a_role, b_role);
    features->count = 0;
    add_feature(features, PAIR, roles, 0);
    add_feature(features, PAIR + 1, roles, wo_hash_pair(a->tag, b->tag));
    add_feature(features, PAIR + 2, roles, a->word);
    add_feature(features, PAIR + 3, roles, b->word);
    add_feature(features, PAIR + 4, roles, wo_hash_pair(a->word, b->word));
    add_feature(features, PAIR + 5, roles, wo_hash_pair(h->tag, h->relation));
    add_feature(features, PAIR + 6, roles, h->word);
    add_feature(features, PAIR + 7, a_role, a->word);
    add_feature(features, PAIR + 8, b_role, b->word);
    if (first != head) add_boundary_features(nodes, first, PAIR + 9, roles, features);
    if (second != head) add_boundary_features(nodes, second, PAIR + 12, roles, features);
}

wo_flex_classifier wo_flex_load_classifier(wo_cursor *cursor, uint32_t version) {
    wo_flex_classifier classifier = {0};
    if (version == 1)
        classifier.weights = (float *)wo_load_array(cursor, &classifier.size, sizeof(float));
    else
        classifier.steps = wo_load_array(cursor, &classifier.size, 1);
    bool valid = classifier.size && !(classifier.size & (classifier.size - 1));
    for (size_t i = 0; classifier.weights && i < classifier.size; i++)
        valid &= fabsf(classifier.weights[i]) < 1e6f;
    cursor->failed |= !valid;
    return classifier;
}
