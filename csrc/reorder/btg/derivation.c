#include "reorder/btg/derivation.h"

#include "core/formats/word.h"

int32_t *wo_btg_order(const btg_state *last, size_t length, wo_arena *arena) {
    int32_t *order = WO_TAKE_ZEROED(arena, int32_t, length);
    for (const btg_state *state = last; order && state->previous; state = state->previous)
        for (int side = 0; side < 2; side++) {
            btg_span child = state->pushed[side].span;
            if (child.end - child.begin == 1) order[child.place] = child.begin;
        }
    return order;
}

static void put_leaf(wo_buffer *tree, const char *word) {
    for (; *word; word++) {
        if (strchr("\\[]<>", *word)) wo_put_char(tree, '\\');
        wo_put_token(tree, (char[]){*word, '\0'});
    }
}

/* Writes the subtree over [begin, end), whose last node was made by the state `last`. The parser
 * finishes a right child before a left one. So the chain of previous states passes through the left
 * subtree, then the right subtree, and then the root. */
static void put_subtree(wo_buffer *tree, const btg_state *last, size_t begin, size_t end,
                        const wo_sentence *sentence) {
    if (end - begin == 1) {
        put_leaf(tree, sentence->words[begin]);
        return;
    }
    const btg_state *root = last, *last_on_right = last;
    for (size_t nodes = end - begin - 1; nodes > 1; nodes--) root = root->previous;
    btg_node node = root->node;
    for (size_t nodes = node.split - begin - 1; nodes; nodes--)
        last_on_right = last_on_right->previous;
    wo_put_char(tree, "[<"[node.type]);
    put_subtree(tree, last, begin, node.split, sentence);
    wo_put_char(tree, ' ');
    put_subtree(tree, last_on_right, node.split, end, sentence);
    wo_put_char(tree, "]>"[node.type]);
}

static const char *tree_of(const btg_state *last, const wo_sentence *sentence, wo_arena *arena) {
    wo_buffer tree = {0};
    put_subtree(&tree, last, 0, sentence->length, sentence);
    const char *line = wo_arena_string(arena, (wo_text){tree.data, tree.size});
    arena->failed |= tree.failed;
    wo_buffer_free(&tree);
    return line;
}

wo_status wo_btg_fill_preordering(const btg_state *states, size_t count, double offset, double unit,
                                  const wo_sentence *sentence, bool trees, wo_arena *arena,
                                  wo_preordering *result, wo_error *error) {
    wo_order *orders = WO_TAKE(arena, wo_order, count);
    const char **lines = trees ? WO_TAKE(arena, const char *, count) : NULL;
    for (size_t k = 0; k < count && !arena->failed; k++) {
        orders[k] = (wo_order){wo_btg_order(&states[k], sentence->length, arena),
                               offset + unit * states[k].score};
        if (trees) lines[k] = tree_of(&states[k], sentence, arena);
    }
    *result = (wo_preordering){orders, count, lines};
    return arena->failed ? wo_no_memory(error) : WO_OK;
}
