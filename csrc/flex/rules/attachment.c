#include "flex/rules/attachment.h"

/* A word opens phrases if at least one in this many of its occurrences begins a sentence. */
enum { OPENING_RARITY = 50 };

/* Counts the unlinked words that follow a dependent of the next linked word, less those that
 * precede a dependent of the previous one. */
static int64_t closing_votes(const wo_flex_example *example) {
    int64_t votes = 0;
    for (int t = 0, previous = -1; t < example->target_count; t++) {
        if (!example->targets[t].linked) continue;
        if (previous >= 0) {
            size_t left = example->targets[previous].owner, right = example->targets[t].owner;
            votes += (t - previous - 1) * (wo_flex_dominates(example->nodes, right, left) -
                                           wo_flex_dominates(example->nodes, left, right));
        }
        previous = t;
    }
    return votes;
}

const bool *wo_flex_find_attachment_sides(const wo_flex_example *examples, size_t count,
                                          size_t word_count, wo_arena *arena) {
    int64_t votes = 0, *openings = WO_TAKE_ZEROED(arena, int64_t, word_count);
    bool *attaches_right = WO_TAKE(arena, bool, word_count);
    if (arena->failed) return NULL;
    for (const wo_flex_example *e = examples; e < examples + count; e++) {
        votes += closing_votes(e);
        openings[e->targets[0].id] += OPENING_RARITY;
        for (size_t t = 0; t < e->target_count; t++) openings[e->targets[t].id]--;
    }
    for (size_t word = 0; word < word_count; word++)
        attaches_right[word] = votes < 0 || openings[word] >= 0;
    return attaches_right;
}
