#include "flex/rules/example.h"

#include "core/base/heap.h"

enum { NO_OWNER = UINT16_MAX, UNRANKED = UINT16_MAX };

/* Returns the smallest span that covers both spans, either of which may be empty. */
static wo_flex_span covering_span(wo_flex_span a, wo_flex_span b) {
    if (a.begin == a.end) return b;
    if (b.begin == b.end) return a;
    return (wo_flex_span){a.begin < b.begin ? a.begin : b.begin, a.end > b.end ? a.end : b.end};
}

/* Computes every node's yield from the target words that have owners so far. Returns false as soon
 * as a yield has a gap, that is, a word that belongs to another subtree. */
static bool find_yields(wo_flex_example *example) {
    uint16_t owned[WO_MAX_WORDS], owned_before[WO_MAX_WORDS + 1];
    wo_flex_yield *yields = example->yields;
    memset(yields, 0, example->node_count * sizeof *yields);
    memset(owned, 0, example->node_count * sizeof *owned);
    owned_before[0] = 0;
    for (uint16_t t = 0; t < example->target_count; t++) {
        wo_flex_target_word word = example->targets[t];
        owned_before[t + 1] = owned_before[t] + (word.owner != NO_OWNER);
        if (word.owner == NO_OWNER) continue;
        wo_flex_span *spans = yields[word.owner].spans, alone = {t, t + 1};
        spans[WO_FLEX_FULL] = covering_span(spans[WO_FLEX_FULL], alone);
        if (word.linked) spans[WO_FLEX_BARE] = covering_span(spans[WO_FLEX_BARE], alone);
        yields[word.owner].linked |= word.linked;
        owned[word.owner]++;
    }
    for (size_t node = example->node_count; node-- > 1;) {
        wo_flex_span span = yields[node].spans[WO_FLEX_FULL];
        if (owned_before[span.end] - owned_before[span.begin] != owned[node]) return false;
        size_t parent = example->nodes[node].parent;
        for (size_t form = 0; form < WO_FLEX_FORMS; form++)
            yields[parent].spans[form] = covering_span(yields[parent].spans[form], span);
        owned[parent] += owned[node];
    }
    return true;
}

/* Accepts links greedily in descending order of w(e|f) w(f|e). A link is skipped if its target word
 * is already linked, or if it would put a gap in a yield. Returns false when memory runs out. */
static bool choose_links(wo_flex_example *example, const wo_record *source, bool parsed,
                         const wo_lexicon *lexicon, wo_arena *scratch) {
    wo_ranked *heap = WO_TAKE(scratch, wo_ranked, source->link_count);
    uint16_t *node_at = WO_TAKE(scratch, uint16_t, example->node_count);
    if (scratch->failed) return false;
    for (uint16_t node = 0; node < example->node_count; node++)
        node_at[example->nodes[node].position] = node;
    size_t waiting = 0;
    for (size_t i = 0; i < source->link_count; i++) {
        wo_lexical_scores w =
            wo_word_translation(lexicon, example->source_ids[source->links[i].source],
                                example->targets[source->links[i].target].id);
        float strength = (float)(w.source_given_target * w.target_given_source);
        wo_heap_push(heap, &waiting, wo_rank(strength, i));
    }
    while (waiting) {
        wo_link link = source->links[wo_ranked_item(wo_heap_pop(heap, &waiting))];
        wo_flex_target_word *word = &example->targets[link.target], unlinked = *word;
        if (word->linked) continue;
        word->owner = node_at[link.source];
        word->linked = true;
        if (!parsed) word->rank = (uint16_t)((source->link_count - waiting) % UNRANKED);
        if (!find_yields(example)) *word = unlinked;
    }
    return true;
}

/* A run of unlinked words, with the owners of the linked words on its two sides and their lowest
 * common ancestor. The source root stands in for an end of the sentence. */
typedef struct gap {
    size_t left, right, top;
    const bool *attaches_right;
} gap;

/* Returns the owner of the nearest linked ancestor of target word `t` in the parser's tree, or the
 * source root if it has none. */
static size_t owner_by_tree(const wo_flex_example *example, size_t t) {
    const wo_flex_target_word *word = &example->targets[t];
    while (word->head >= 0 && !word->linked) word = &example->targets[word->head];
    return word->linked ? word->owner : 0;
}

/* Returns the owner of the linked word on the side to which `t` attaches. */
static size_t owner_on_attachment_side(const wo_flex_example *example, const gap *run, size_t t) {
    return run->attaches_right[example->targets[t].id] ? run->right : run->left;
}

/* Walks over a run of unlinked words from `t` in one direction. `owner` starts as the owner of the
 * linked word just behind `t`, and climbs the source tree until it dominates each word's preferred
 * owner. The walk stops when it climbs to the top. Since it only climbs, no yield gets a gap. */
static void attach_run(wo_flex_example *example, const gap *run, int t, int direction) {
    size_t owner = direction > 0 ? run->left : run->right;
    for (; t >= 0 && t < example->target_count && !example->targets[t].linked; t += direction) {
        size_t preferred = run->attaches_right ? owner_on_attachment_side(example, run, (size_t)t)
                                               : owner_by_tree(example, (size_t)t);
        owner = wo_flex_common_ancestor(example->nodes, owner, preferred);
        if (example->targets[t].owner != run->top ||
            wo_flex_dominates(example->nodes, owner, run->top))
            return;
        example->targets[t].owner = (uint16_t)owner;
    }
}

/* Gives every unlinked word an owner. A run of them first goes to the lowest common ancestor of the
 * owners on its two sides, and then the words at its ends move down where they can. */
static void attach_unlinked_words(wo_flex_example *example, const bool *attaches_right) {
    wo_flex_target_word *words = example->targets;
    for (int begin = 0, end; begin < example->target_count; begin = end + 1) {
        for (end = begin; end < example->target_count && !words[end].linked;) end++;
        gap run = {.left = begin ? words[begin - 1].owner : 0,
                   .right = end < example->target_count ? words[end].owner : 0,
                   .attaches_right = attaches_right};
        run.top = wo_flex_common_ancestor(example->nodes, run.left, run.right);
        for (int t = begin; t < end; t++) words[t].owner = (uint16_t)run.top;
        attach_run(example, &run, begin, 1);
        attach_run(example, &run, end - 1, -1);
    }
}

static void offer_head_word(wo_flex_example *example, size_t node, int16_t t) {
    int16_t *best = &example->yields[node].head_word;
    if (t >= 0 && (*best < 0 || wo_flex_outranks(&example->targets[t], &example->targets[*best])))
        *best = t;
}

/* Chooses each source node's head word, and then each target word's head. A source word with no
 * link of its own may take the head word of one of its children. */
static void choose_heads(wo_flex_example *example) {
    const wo_flex_node *nodes = example->nodes;
    wo_flex_yield *yields = example->yields;
    for (size_t node = 0; node < example->node_count; node++) yields[node].head_word = -1;
    for (int16_t t = 0; t < example->target_count; t++)
        offer_head_word(example, example->targets[t].owner, t);
    for (size_t node = example->node_count; node-- > 1;)
        if (!yields[nodes[node].parent].linked)
            offer_head_word(example, nodes[node].parent, yields[node].head_word);
    for (int16_t t = 0; t < example->target_count; t++) {
        size_t node = example->targets[t].owner;
        while (node && yields[node].head_word == t) node = nodes[node].parent;
        example->targets[t].head = yields[node].head_word == t ? -1 : yields[node].head_word;
    }
}

bool wo_flex_link_example(const wo_corpus *source, const wo_corpus *target, size_t index,
                          const wo_lexicon *lexicon, wo_arena *arena, wo_arena *scratch,
                          wo_flex_example *example) {
    *example = (wo_flex_example){0};
    wo_record from, to;
    if (!wo_corpus_get(source, index, scratch, &from) ||
        !wo_corpus_get(target, index, scratch, &to))
        return false;
    if (!from.link_count || !to.sentence.length) return true;
    size_t node_count, target_count;
    const uint32_t *target_ids = wo_corpus_word_ids(target, index, &target_count);
    example->source_ids = wo_corpus_word_ids(source, index, &node_count);
    example->nodes = wo_flex_nodes_of(&from.sentence, arena);
    example->yields = WO_TAKE(arena, wo_flex_yield, node_count);
    example->targets = WO_TAKE(arena, wo_flex_target_word, target_count);
    example->node_count = (uint16_t)node_count;
    example->target_count = (uint16_t)target_count;
    if (arena->failed) return false;

    const int32_t *heads = wo_corpus_annotations(target) & WO_TREE ? to.sentence.heads : NULL;
    for (size_t t = 0; t < target_count; t++) {
        wo_flex_target_word *word = &example->targets[t];
        *word = (wo_flex_target_word){.id = target_ids[t],
                                      .owner = NO_OWNER,
                                      .rank = heads ? 0 : UNRANKED,
                                      .head = (int16_t)(heads ? heads[t] - 1 : -1)};
        for (int32_t above = word->head + 1; above; above = heads[above - 1]) word->rank++;
    }
    return choose_links(example, &from, heads, lexicon, scratch);
}

void wo_flex_restructure_example(wo_flex_example *example, const bool *attaches_right) {
    attach_unlinked_words(example, attaches_right);
    find_yields(example);
    choose_heads(example);
}
