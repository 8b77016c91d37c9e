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

/* Text that has yet to be written: a character unless it is 0, and then the subtree over
 * [begin, end) unless that is empty. The subtree's last node was made by the state `last`. */
typedef struct unwritten {
    char before;
    size_t begin, end;
    const btg_state *last;
} unwritten;

/* The parser finishes a right child before a left one. So the chain of previous states passes
 * through the left subtree, then the right subtree, and then the root. */
static void put_tree(wo_buffer *tree, const btg_state *last, const wo_sentence *sentence,
                     unwritten *stack) {
    stack[0] = (unwritten){0, 0, sentence->length, last};
    for (size_t count = 1; count;) {
        unwritten next = stack[--count];
        size_t length = next.end - next.begin;
        if (next.before) wo_put_char(tree, next.before);
        if (length == 1) put_leaf(tree, sentence->words[next.begin]);
        if (length < 2) continue;
        const btg_state *root = next.last, *last_on_right = next.last;
        for (size_t nodes = length - 1; nodes > 1; nodes--) root = root->previous;
        btg_node node = root->node;
        for (size_t nodes = node.split - next.begin - 1; nodes; nodes--)
            last_on_right = last_on_right->previous;
        stack[count++] = (unwritten){.before = "]>"[node.type]};
        stack[count++] = (unwritten){' ', node.split, next.end, last_on_right};
        stack[count++] = (unwritten){"[<"[node.type], next.begin, node.split, next.last};
    }
}

static const char *tree_of(const btg_state *last, const wo_sentence *sentence, unwritten *stack,
                           wo_arena *arena) {
    wo_buffer tree = {0};
    put_tree(&tree, last, sentence, stack);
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
    unwritten *stack = trees ? WO_TAKE(arena, unwritten, 2 * sentence->length) : NULL;
    for (size_t k = 0; k < count && !arena->failed; k++) {
        orders[k] = (wo_order){wo_btg_order(&states[k], sentence->length, arena),
                               offset + unit * states[k].score};
        if (trees) lines[k] = tree_of(&states[k], sentence, stack, arena);
    }
    *result = (wo_preordering){orders, count, lines};
    return arena->failed ? wo_no_memory(error) : WO_OK;
}
