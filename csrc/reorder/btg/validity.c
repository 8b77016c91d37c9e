#include "reorder/btg/validity.h"

/* The links of one word. */
typedef struct targets {
    const wo_link *links;
    size_t count;
    int32_t word;
} targets;

static bool has_target(targets word, int32_t target) {
    for (size_t i = 0; i < word.count; i++)
        if (word.links[i].target == target) return true;
    return false;
}

/* Tests the paper's equation 4. No target that only `a` has may come after any target of `b`, and
 * no target that only `b` has may come before any target of `a`. */
static bool not_after(targets a, targets b) {
    for (size_t i = a.count; i && a.links[i - 1].target > b.links[0].target; i--)
        if (!has_target(b, a.links[i - 1].target)) return false;
    for (size_t i = 0; i < b.count && b.links[i].target < a.links[a.count - 1].target; i++)
        if (!has_target(a, b.links[i].target)) return false;
    return true;
}

int16_t *wo_btg_positions(size_t length, const wo_link *links, size_t link_count, wo_arena *arena) {
    int16_t *positions = WO_TAKE(arena, int16_t, length);
    targets *words = WO_TAKE(arena, targets, length);
    if (arena->failed) return NULL;
    size_t aligned = 0;
    for (size_t i = 0; i < link_count; i++) {
        if (!i || links[i].source != links[i - 1].source)
            words[aligned++] = (targets){&links[i], 0, links[i].source};
        words[aligned - 1].count++;
    }
    for (size_t i = 0; i < length; i++) positions[i] = -1;
    /* A word's position is the number of words that are strictly before it. */
    for (size_t j = 0; j < aligned; j++) {
        positions[words[j].word] = 0;
        for (size_t i = 0; i < j; i++) {
            bool in_order = not_after(words[i], words[j]), swapped = not_after(words[j], words[i]);
            if (!in_order && !swapped) return NULL;
            positions[words[j].word] += !swapped;
            positions[words[i].word] += !in_order;
        }
    }
    return positions;
}

btg_validity wo_btg_validity(const int16_t *positions, size_t length, wo_arena *arena) {
    btg_validity validity = {length, WO_TAKE(arena, struct btg_range, length * length)};
    for (size_t first = 0; validity.ranges && first < length; first++) {
        struct btg_range range = {INT16_MAX, -1};
        for (size_t last = first; last < length; last++) {
            int16_t position = positions[last];
            if (position >= 0 && position < range.lowest) range.lowest = position;
            if (position > range.highest) range.highest = position;
            validity.ranges[first * length + last] = range;
        }
    }
    return validity;
}

/* Returns where a valid node splits [begin, end), or 0 if none does. */
static size_t valid_split(const btg_validity *validity, size_t begin, size_t end) {
    btg_node node = {.span = {.begin = begin, .end = end}};
    for (node.split = begin + 1; node.split < end; node.split++)
        for (node.type = 0; node.type < BTG_TYPES; node.type++)
            if (btg_is_valid(validity, node)) return node.split;
    return 0;
}

/* By the lemma, any valid split is as good as any other. */
bool wo_btg_is_parsable(const btg_validity *validity, size_t begin, size_t end) {
    /* These are the ends of the spans that have yet to be split, from right to left. */
    uint16_t ends[WO_MAX_WORDS];
    ends[0] = (uint16_t)end;
    for (size_t count = 1; count;) {
        end = ends[count - 1];
        if (end - begin < 2)
            begin = ends[--count];
        else if (!(ends[count++] = (uint16_t)valid_split(validity, begin, end)))
            return false;
    }
    return true;
}
