#include "flex/rules/tree.h"

#include <stdlib.h>

#include "core/formats/word.h"

/* A word's patterns grow exponentially with its children, so only the nearest take part. */
enum { MATCHABLE_CHILDREN = 8, NONE = UINT16_MAX };

typedef struct builder {
    const wo_sentence *sentence;
    uint16_t first_child[WO_MAX_WORDS], next_sibling[WO_MAX_WORDS];
    wo_flex_node *nodes;
    uint16_t count;
} builder;

static uint16_t add_node(builder *built, uint16_t position, uint16_t parent) {
    const wo_sentence *sentence = built->sentence;
    uint16_t node = built->count++;
    built->nodes[node] = (wo_flex_node){
        .word = wo_word_hash(sentence->words[position]),
        .tag = (uint32_t)wo_word_hash(sentence->tags ? sentence->tags[position] : "_"),
        .relation = (uint32_t)wo_word_hash(sentence->relations[position]),
        .parent = parent,
        .position = position,
        .precedes_parent = node && position < built->nodes[parent].position};
    return node;
}

static void add_in_preorder(builder *built, uint16_t root) {
    for (uint16_t node = add_node(built, root, 0);;) {
        wo_flex_node *open = &built->nodes[node];
        uint16_t child = built->first_child[open->position];
        if (child != NONE) {
            built->first_child[open->position] = built->next_sibling[child];
            node = add_node(built, child, node);
            continue;
        }
        open->end = built->count;
        if (!node) return;
        node = open->parent;
    }
}

static int distance_to_parent(const wo_flex_node *nodes, size_t node) {
    return abs(nodes[node].position - nodes[nodes[node].parent].position);
}

wo_flex_node *wo_flex_nodes_of(const wo_sentence *sentence, wo_arena *arena) {
    builder built;
    built.sentence = sentence;
    built.count = 0;
    wo_flex_node *nodes = built.nodes = WO_TAKE(arena, wo_flex_node, sentence->length);
    if (!nodes) return NULL;
    uint16_t root = 0;
    while (sentence->heads[root]) root++;
    memset(built.first_child, 0xff, sentence->length * sizeof *built.first_child);
    for (uint16_t word = (uint16_t)sentence->length; word--;) {
        if (word == root) continue;
        size_t head = sentence->heads[word] ? (size_t)sentence->heads[word] - 1 : root;
        built.next_sibling[word] = built.first_child[head];
        built.first_child[head] = word;
    }
    add_in_preorder(&built, root);
    for (size_t node = 1; node < sentence->length; node++) {
        size_t nearer = 0;
        WO_FLEX_EACH_CHILD(sibling, nodes, nodes[node].parent) {
            nearer += distance_to_parent(nodes, sibling) < distance_to_parent(nodes, node);
        }
        nodes[node].matchable = nearer < MATCHABLE_CHILDREN;
    }
    return nodes;
}
