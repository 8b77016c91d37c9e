/* A sentence's best orders. Its nodes are ordered independently, so the k best orders come from
 * merging each node's k best permutations, and different choices give different orders. */
#include "reorder/dep/preorder.h"

#include <stdlib.h>

#include "core/formats/word.h"

/* A permutation for one node, after choices for all the nodes before it. */
typedef struct choice {
    double score; /* of all these choices */
    wo_dep_permutation permutation;
    const struct choice *earlier;
} choice;

typedef struct ranking {
    const choice *choices; /* best first */
    size_t count;
} ranking;

typedef struct candidate {
    double score;
    uint32_t earlier, own; /* ranks */
} candidate;

bool wo_dep_start_search(const wo_dep_tree *tree, const wo_preorder_options *options,
                         wo_arena *arena, wo_dep_search *search) {
    uint32_t widest = 0;
    for (size_t n = 0; n < tree->count; n++)
        if (wo_dep_is_searched(&tree->nodes[n]) && tree->nodes[n].count > widest)
            widest = tree->nodes[n].count;
    *search = (wo_dep_search){.nbest = options->nbest,
                              .initial_bound = options->initial_bound,
                              .node_limit = options->node_limit,
                              .completions = WO_TAKE(arena, double, (size_t)1 << widest),
                              .found = WO_TAKE(arena, wo_dep_permutation, options->nbest)};
    return !arena->failed;
}

static int compare_candidates(const void *left, const void *right) {
    const candidate *a = left, *b = right;
    if (a->score != b->score) return a->score > b->score ? -1 : 1;
    if (a->earlier != b->earlier) return a->earlier < b->earlier ? -1 : 1;
    return (a->own > b->own) - (a->own < b->own);
}

/* Ranks i and j, counted from 1, are among the k best sums only if i * j <= k. */
static size_t max_candidates(size_t nbest) {
    size_t count = 0;
    for (size_t rank = 1; rank <= nbest; rank++) count += nbest / rank;
    return count;
}

static bool merge(ranking *best, const wo_dep_search *search, candidate *candidates,
                  wo_arena *arena) {
    size_t count = 0;
    for (uint32_t i = 0; i < best->count; i++)
        for (uint32_t j = 0; j < search->found_count && (i + 1) * (j + 1) <= search->nbest; j++)
            candidates[count++] =
                (candidate){best->choices[i].score + search->found[j].score, i, j};
    qsort(candidates, count, sizeof *candidates, compare_candidates);
    if (count > search->nbest) count = search->nbest;
    choice *choices = WO_TAKE(arena, choice, count);
    if (!choices) return false;
    for (size_t k = 0; k < count; k++)
        choices[k] = (choice){candidates[k].score, search->found[candidates[k].own],
                              &best->choices[candidates[k].earlier]};
    *best = (ranking){choices, count};
    return true;
}

/* Two joined words stay together just when their children do at the node where they meet, and each
 * keeps to its edge of every node below that. */
static uint32_t joined_children(const wo_dep_node *node, const bool *joined) {
    uint32_t children = (uint32_t)joined[node->end] << node->count;
    for (uint32_t c = 0; c < node->count; c++)
        children |= (uint32_t)joined[node->children[c]->begin] << c;
    return children;
}

static bool rank_orders(const wo_dep_model *model, const wo_dep_sentence *sentence,
                        const wo_preorder_options *options, wo_arena *arena, ranking *best) {
    static const choice NOTHING_CHOSEN;
    *best = (ranking){&NOTHING_CHOSEN, 1};
    candidate *candidates = WO_TAKE(arena, candidate, max_candidates(options->nbest));
    wo_dep_search search;
    if (!wo_dep_start_search(&sentence->tree, options, arena, &search)) return false;
    for (size_t n = 0; n < sentence->tree.count; n++) {
        const wo_dep_node *node = &sentence->tree.nodes[n];
        if (!wo_dep_is_searched(node)) continue;
        wo_dep_odds odds;
        wo_dep_node_odds(model, sentence, node, &odds);
        if (options->joined) search.joined = joined_children(node, options->joined);
        wo_dep_find_permutations(&odds, &search);
        if (!merge(best, &search, candidates, arena)) return false;
    }
    return true;
}

typedef struct open_node {
    const wo_dep_node *node;
    uint32_t written; /* how many of its children */
} open_node;

typedef struct writer {
    const wo_dep_sentence *sentence;
    const char *const *words;
    wo_dep_permutation *permutations; /* by node */
    open_node *path;                  /* from the root to the node that is being written */
    int32_t *positions;               /* where the next word goes */
    wo_buffer *brackets;              /* or NULL */
} writer;

static void put_leaf(wo_buffer *out, const char *word) {
    for (; *word; word++) {
        if (strchr("\\()", *word)) wo_put_char(out, '\\');
        wo_put_token(out, (const char[]){*word, '\0'});
    }
}

static void write_tree(writer *w, const wo_dep_tree *tree) {
    w->path[0] = (open_node){tree->root, 0};
    for (size_t depth = 1; depth;) {
        const wo_dep_node *node = w->path[depth - 1].node;
        uint32_t place = w->path[depth - 1].written++;
        if (!node->count) {
            *w->positions++ = node->head;
            if (w->brackets) put_leaf(w->brackets, w->words[node->head]);
            depth--;
        } else if (place == node->count) {
            if (w->brackets) wo_put_char(w->brackets, ')');
            depth--;
        } else {
            if (w->brackets) wo_put_char(w->brackets, place ? ' ' : '(');
            if (wo_dep_is_searched(node))
                place = wo_dep_child_at(w->permutations[node - tree->nodes], place);
            w->path[depth++] = (open_node){node->children[place], 0};
        }
    }
}

static void write_order(writer *w, const choice *last) {
    const wo_dep_tree *tree = &w->sentence->tree;
    for (size_t n = tree->count; n--;) {
        if (!wo_dep_is_searched(&tree->nodes[n])) continue;
        w->permutations[n] = last->permutation;
        last = last->earlier;
    }
    write_tree(w, tree);
}

wo_status wo_dep_preorder(const void *body, const wo_sentence *source,
                          const wo_preorder_options *options, wo_arena *arena,
                          wo_preordering *result, wo_error *error) {
    const wo_dep_model *model = body;
    wo_dep_sentence sentence;
    ranking best;
    if (!wo_dep_prepare(&model->features, source, arena, &sentence) ||
        !rank_orders(model, &sentence, options, arena, &best))
        return wo_no_memory(error);

    wo_buffer brackets = {0};
    writer w = {&sentence,
                options->written->words,
                WO_TAKE(arena, wo_dep_permutation, sentence.tree.count),
                WO_TAKE(arena, open_node, sentence.tree.count + 1),
                WO_TAKE(arena, int32_t, best.count * source->length),
                options->trees ? &brackets : NULL};
    wo_order *orders = WO_TAKE(arena, wo_order, best.count);
    const char **trees = options->trees ? WO_TAKE(arena, const char *, best.count) : NULL;
    for (size_t k = 0; k < best.count && !arena->failed; k++) {
        brackets.size = 0;
        orders[k] = (wo_order){w.positions, best.choices[k].score};
        write_order(&w, &best.choices[k]);
        if (trees) trees[k] = wo_arena_string(arena, (wo_text){brackets.data, brackets.size});
        arena->failed |= brackets.failed;
    }
    wo_buffer_free(&brackets);
    *result = (wo_preordering){orders, best.count, trees};
    return arena->failed ? wo_no_memory(error) : WO_OK;
}
