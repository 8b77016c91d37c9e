/* Each word has a row that tells how every other word lies from it in the tree. Outside the word's
 * own subtree, that row follows from its head's, so eight spans are described at once. */
#include "reorder/btg/syntax.h"

enum { LANES = 8, NONE = -1 };
/* A comparison gives -1 in the lanes where it holds, and 0 in the others. */
typedef int16_t positions __attribute__((vector_size(2 * LANES), aligned(2), may_alias));

#define AT(address) (*(positions *)(address))

WO_INLINE positions splat(size_t position) { return (positions){0} + (int16_t)position; }
WO_INLINE positions counting_from(size_t position) {
    return (positions){0, 1, 2, 3, 4, 5, 6, 7} + splat(position);
}
WO_INLINE positions choose(positions test, positions then, positions otherwise) {
    return (test & then) | (~test & otherwise);
}

typedef struct tree {
    size_t length, stride;
    /* These tables have a row for each first word and for the root, and a column for each last
     * word. */
    int16_t *ancestor, *towards_first, *towards_last;
    /* The other arrays have an entry for each word. */
    int16_t *heads, *depths, *top_down;
    /* For the spans that start at a word, this is the first word that has a dependent before them.
     */
    int16_t *first_reaching_back;
    /* For the spans that end at a word, this is the last word that has a dependent after them. */
    int16_t *last_reaching_on;
    /* This counts the arcs within the span from the current first word to each last word. */
    int16_t *arcs;
} tree;

/* Walks up from each word, to fill in the way to it from each of its ancestors. */
static void mark_subtrees(tree t) {
    memset(t.towards_last, NONE, (t.length + 1) * t.stride * sizeof(int16_t));
    for (size_t word = 0; word < t.length; word++) {
        t.depths[word] = 0;
        for (size_t at = word, below = word;;
             below = at, at = (size_t)t.heads[at], t.depths[word]++) {
            t.towards_last[at * t.stride + word] = (int16_t)below;
            if (at == t.length) break;
        }
    }
}

/* Sorts the words by depth, so that each comes after its head. `starts` holds zeros. */
static void sort_top_down(tree t, int16_t *starts) {
    for (size_t i = 0; i < t.length; i++) starts[t.depths[i]]++;
    for (size_t depth = 1; depth < t.length; depth++) starts[depth] += starts[depth - 1];
    for (size_t i = 0; i < t.length; i++) t.top_down[starts[t.depths[i] - 1]++] = (int16_t)i;
}

static void find_ancestors(tree t) {
    for (size_t last = 0; last < t.stride; last += LANES)
        AT(t.ancestor + t.length * t.stride + last) =
            AT(t.towards_first + t.length * t.stride + last) = splat(t.length);
    for (size_t i = 0; i < t.length; i++) {
        size_t word = (size_t)t.top_down[i], head = (size_t)t.heads[word];
        for (size_t last = 0; last < t.stride; last += LANES) {
            size_t own = word * t.stride + last, above = head * t.stride + last;
            positions in_subtree = AT(t.towards_last + own) != NONE;
            positions under_head = AT(t.ancestor + above) == splat(head);
            AT(t.ancestor + own) = choose(in_subtree, splat(word), AT(t.ancestor + above));
            AT(t.towards_first + own) =
                choose(under_head, splat(word), AT(t.towards_first + above));
            AT(t.towards_last + own) =
                choose(in_subtree, AT(t.towards_last + own), AT(t.towards_last + above));
        }
    }
}

/* Finds the arcs that leave spans, and counts those within the spans that start the sentence. */
static void follow_arcs(tree t) {
    for (size_t at = 0; at < t.stride; at += LANES) {
        positions here = counting_from(at), back = splat(t.length), on = (positions){0} + NONE,
                  arcs = {0};
        for (size_t i = 0; i < t.length; i++) {
            positions word = splat(i), head = splat((size_t)t.heads[i]);
            back = choose((word < here) & (here <= head) & (head < back), head, back);
            on = choose((word > here) & (here >= head) & (head > on), head, on);
            arcs -= (word <= here) & (head <= here);
        }
        AT(t.first_reaching_back + at) = back;
        AT(t.last_reaching_on + at) = on;
        AT(t.arcs + at) = arcs;
    }
}

/* Packs four digits into one number. One, two and more roots are told apart. The second digit is 1
 * if the first word is the ancestor, 2 if the last is, and otherwise 0. */
WO_INLINE positions shapes_of(tree t, size_t first, size_t last) {
    positions lasts = counting_from(last), ancestor = AT(t.ancestor + first * t.stride + last);
    positions more_roots = lasts - splat(first) - AT(t.arcs + last);
    positions shape = choose(more_roots < 2, more_roots, splat(2));
    shape = shape * 3 + choose(ancestor == splat(first), splat(1), (ancestor == lasts) & 2);
    shape = shape * 2 - (lasts >= t.first_reaching_back[first]);
    return shape * 2 - (AT(t.last_reaching_on + last) >= splat(first));
}

/* Describes the spans that start at `first`, and may write up to LANES past them. Then it takes
 * that word's arcs out of the counts. */
static void describe_spans(tree t, size_t first, btg_syntax *spans) {
    for (size_t last = first; last < t.length; last += LANES) {
        size_t cell = first * t.stride + last;
        positions shapes = shapes_of(t, first, last), ancestor = AT(t.ancestor + cell);
        positions towards_first = AT(t.towards_first + cell),
                  towards_last = AT(t.towards_last + cell);
        btg_syntax *described = spans + last - first;
        WO_EACH_LANE(described,
                     ((btg_syntax){(uint16_t)ancestor[lane], (uint16_t)towards_first[lane],
                                   (uint16_t)towards_last[lane], (uint16_t)shapes[lane]}));
    }
    for (size_t last = first + 1, arcs = 0; last < t.length; last++) {
        arcs += ((size_t)t.heads[last] == first) + ((size_t)t.heads[first] == last);
        t.arcs[last] -= (int16_t)arcs;
    }
}

btg_syntax *wo_btg_syntax(const int32_t *heads, size_t length, wo_arena *arena) {
    _Static_assert((int)LANES == WO_LANES, "WO_EACH_LANE must cover a vector of positions");
    size_t stride = (length + 2 * LANES - 2) / LANES * LANES, cells = (length + 1) * stride;
    btg_syntax *spans = WO_TAKE(arena, btg_syntax, length * (length + 1) / 2 + LANES);
    tree t = {.length = length,
              .stride = stride,
              .ancestor = WO_TAKE(arena, int16_t, cells),
              .towards_first = WO_TAKE(arena, int16_t, cells),
              .towards_last = WO_TAKE(arena, int16_t, cells),
              .heads = WO_TAKE(arena, int16_t, length),
              .depths = WO_TAKE(arena, int16_t, length),
              .top_down = WO_TAKE(arena, int16_t, length),
              .first_reaching_back = WO_TAKE(arena, int16_t, stride),
              .last_reaching_on = WO_TAKE(arena, int16_t, stride),
              .arcs = WO_TAKE(arena, int16_t, stride)};
    int16_t *starts = WO_TAKE_ZEROED(arena, int16_t, length + 1);
    if (arena->failed) return NULL;
    for (size_t i = 0; i < length; i++)
        t.heads[i] = (int16_t)(heads[i] ? heads[i] - 1 : (int32_t)length);
    mark_subtrees(t);
    sort_top_down(t, starts);
    find_ancestors(t);
    follow_arcs(t);
    btg_syntax *row = spans;
    for (size_t first = 0; first < length; row += length - first++) describe_spans(t, first, row);
    return spans;
}
