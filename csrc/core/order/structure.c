/* An unaligned word takes the first link of the word that it joins. A stable sort by first link
 * then puts it on the right side of that word. */
#include "core/order/structure.h"

enum { UNALIGNED = INT32_MAX };

static void find_first_links(size_t length, const wo_link *links, size_t count, int32_t *first) {
    for (size_t i = 0; i < length; i++) first[i] = UNALIGNED;
    for (const wo_link *link = links; count--; link++)
        if (link->target < first[link->source]) first[link->source] = link->target;
}

static void join_unaligned_to_next(int32_t *first, size_t length) {
    for (size_t i = length; i-- > 1;)
        if (first[i - 1] == UNALIGNED) first[i - 1] = first[i];
}

static void sort_by_first_link(const int32_t *first, size_t length, int32_t *order) {
    for (size_t word = 0; word < length; word++) {
        size_t at = word;
        for (; at > 0 && first[order[at - 1]] > first[word]; at--) order[at] = order[at - 1];
        order[at] = (int32_t)word;
    }
}

static int32_t depth_of(const int32_t *heads, int32_t id) {
    int32_t depth = 0;
    for (; id; id = heads[id - 1]) depth++;
    return depth;
}

/* Returns the steps up from `word` to its common ancestor with `neighbour` in the high half, and
 * those from `neighbour` in the low half. Several roots meet above the sentence. */
static int64_t distance_up(const int32_t *heads, size_t word, size_t neighbour) {
    int32_t a = (int32_t)word + 1, b = (int32_t)neighbour + 1;
    int32_t lead = depth_of(heads, a) - depth_of(heads, b);
    int64_t from_word = 0, from_neighbour = 0;
    while (a != b) {
        if (lead + from_neighbour > from_word) {
            a = heads[a - 1];
            from_word++;
        } else {
            b = heads[b - 1];
            from_neighbour++;
        }
    }
    return from_word << 32 | from_neighbour;
}

static bool is_closer_to_left(const int32_t *heads, size_t word) {
    return heads && distance_up(heads, word, word - 1) < distance_up(heads, word, word + 1);
}

int32_t *wo_structure(const wo_sentence *sentence, const wo_link *links, size_t link_count,
                      wo_arena *arena) {
    size_t length = sentence->length, aligned_end = length;
    int32_t *first = WO_TAKE(arena, int32_t, length), *order = WO_TAKE(arena, int32_t, length);
    if (arena->failed) return NULL;
    find_first_links(length, links, link_count, first);
    while (aligned_end > 0 && first[aligned_end - 1] == UNALIGNED) aligned_end--;
    /* A word that does not join its left neighbour stays unaligned here, so the rest of its run has
     * no link to take from it, and all of them join the right. */
    for (size_t i = 1; i < length; i++)
        if (first[i] == UNALIGNED && (i >= aligned_end || is_closer_to_left(sentence->heads, i)))
            first[i] = first[i - 1];
    join_unaligned_to_next(first, length);
    sort_by_first_link(first, length, order);
    return order;
}

int32_t *wo_heads_of_order(const int32_t *order, size_t length, wo_arena *arena) {
    int32_t *heads = order ? WO_TAKE(arena, int32_t, length) : NULL;
    for (size_t i = 0; heads && i < length; i++) heads[order[i]] = i ? order[i - 1] + 1 : 0;
    return heads;
}

size_t wo_phrase_visits(size_t length, const wo_link *links, size_t link_count, bool skip_unaligned,
                        int32_t *order) {
    int32_t first[WO_MAX_WORDS];
    find_first_links(length, links, link_count, first);
    if (!skip_unaligned) join_unaligned_to_next(first, length);
    sort_by_first_link(first, length, order);
    size_t aligned = length;
    while (aligned > 0 && first[order[aligned - 1]] == UNALIGNED) aligned--;
    return skip_unaligned && aligned ? aligned : length;
}
