/* Chu-Liu-Edmonds in O(n^2). Follow best incoming edges back from each word. When the path meets
 * itself, the cycle becomes a new node, whose incoming edges are scored by what they gain over the
 * cycle edge that they would replace. Then undo the contractions, latest first. */
#include "reorder/edges/spanning_tree.h"

typedef struct arc {
    float score;
    int16_t from, to; /* words, not contracted nodes */
} arc;

typedef struct node {
    arc *incoming; /* the best arc from each word */
    arc chosen;
    int32_t cycle;   /* the node that this one was contracted into, or 0 */
    int32_t walk;    /* the word whose walk reached it, or 0 */
    int32_t came_by; /* the node before it on that walk */
    bool settled;
} node;

typedef struct graph {
    int32_t words, count; /* both include the root, which is node 0 */
    node *nodes;
    int32_t *outermost; /* for each word, the largest node that holds it */
} graph;

static void choose_incoming(graph *g, int32_t at) {
    node *chooser = &g->nodes[at];
    chooser->chosen = chooser->incoming[0];
    for (int32_t from = 1; from < g->words; from++)
        if (g->outermost[from] != at && chooser->incoming[from].score > chooser->chosen.score)
            chooser->chosen = chooser->incoming[from];
}

/* Contracts a cycle into a new node, and returns that node. The cycle runs from `newest`, whose
 * memory it takes over, back along the walk to `oldest`. */
static int32_t contract(graph *g, int32_t newest, int32_t oldest) {
    int32_t cycle = g->count++;
    arc *merged = g->nodes[newest].incoming;
    g->nodes[cycle] = (node){.incoming = merged};
    for (int32_t at = newest;; at = g->nodes[at].came_by) {
        node *member = &g->nodes[at];
        member->cycle = cycle;
        for (int32_t from = 0; from < g->words; from++) {
            arc entering = member->incoming[from];
            entering.score -= member->chosen.score;
            if (at == newest || entering.score > merged[from].score) merged[from] = entering;
        }
        if (at == oldest) break;
    }
    for (int32_t word = 1; word < g->words; word++)
        if (g->nodes[g->outermost[word]].cycle == cycle) g->outermost[word] = cycle;
    return cycle;
}

static void walk_back_from(graph *g, int32_t word) {
    int32_t at = g->outermost[word], came_by = 0;
    while (at && !g->nodes[at].walk) {
        g->nodes[at].walk = word;
        g->nodes[at].came_by = came_by;
        choose_incoming(g, at);
        int32_t next = g->outermost[g->nodes[at].chosen.from];
        bool closes_cycle = g->nodes[next].walk == word;
        came_by = closes_cycle ? g->nodes[next].came_by : at;
        at = closes_cycle ? contract(g, at, next) : next;
    }
}

/* Undoes the contractions. An arc into a cycle overrules the choices of all the nodes between it
 * and its word. */
static void expand(graph *g, int32_t *heads) {
    for (int32_t at = g->count - 1; at > 0; at--) {
        if (g->nodes[at].settled) continue;
        arc chosen = g->nodes[at].chosen;
        heads[chosen.to - 1] = chosen.from;
        for (int32_t inner = chosen.to; inner != at; inner = g->nodes[inner].cycle)
            g->nodes[inner].settled = true;
    }
}

int32_t *wo_edges_maximum_spanning_tree(const float *matrix, size_t length, wo_arena *arena) {
    size_t words = length + 1;
    graph g = {(int32_t)words, (int32_t)words, WO_TAKE_ZEROED(arena, node, 2 * words),
               WO_TAKE_ZEROED(arena, int32_t, words)};
    arc *arcs = WO_TAKE(arena, arc, length * words);
    int32_t *heads = WO_TAKE(arena, int32_t, length);
    if (arena->failed) return NULL;
    for (size_t to = 1; to < words; to++) {
        arc *incoming = g.nodes[to].incoming = arcs + (to - 1) * words;
        g.outermost[to] = (int32_t)to;
        for (size_t from = 0; from < words; from++)
            incoming[from] =
                (arc){from == to ? 0 : matrix[from * length + to - 1], (int16_t)from, (int16_t)to};
    }
    for (int32_t word = 1; word < g.words; word++) walk_back_from(&g, word);
    expand(&g, heads);
    return heads;
}
