#include "flex/rules/extract.h"

#include <math.h>

/* Dropping links can leave a word unlinked that the lexicon never saw unlinked. This floor keeps
 * its logarithm finite. */
static const double MIN_WORD_PROBABILITY = 1e-5;

/* Returns the member of the pattern that covers a source node, or the pattern's size if none
 * does. */
static size_t covering_member(const wo_flex_pattern *pattern, const wo_flex_node *nodes,
                              size_t node) {
    for (size_t member = 0; member < pattern->size; member++) {
        size_t root = pattern->nodes[member];
        if (node == root) return member;
        if (wo_flex_is_non_terminal(pattern, member) && wo_flex_dominates(nodes, root, node))
            return member;
    }
    return pattern->size;
}

/* Lists the symbols of the target side, and sets words[i] to the target word of symbol i. For a
 * non-terminal that is its head word. Returns false if there are too many symbols. */
static bool list_symbols(const wo_flex_example *example, const wo_flex_pattern *pattern,
                         wo_flex_form form, wo_flex_target_side *side,
                         const wo_flex_target_word **words) {
    side->length = 0;
    wo_flex_span span = example->yields[pattern->nodes[0]].spans[form];
    for (size_t t = span.begin; t < span.end; t++) {
        const wo_flex_target_word *word = &example->targets[t];
        size_t member = covering_member(pattern, example->nodes, word->owner);
        if (member == pattern->size) continue;
        if (side->length == WO_FLEX_MAX_RULE_LENGTH) return false;
        wo_flex_rule_symbol symbol = {.word = word->id,
                                      .kind = word->linked ? WO_FLEX_LINKED_WORD
                                                           : WO_FLEX_UNLINKED_WORD,
                                      .owner = (uint8_t)member};
        const wo_flex_yield *yield = &example->yields[pattern->nodes[member]];
        if (wo_flex_is_non_terminal(pattern, member) &&
            wo_flex_span_has(yield->spans[WO_FLEX_BARE], t)) {
            symbol = (wo_flex_rule_symbol){.kind = WO_FLEX_NON_TERMINAL, .owner = (uint8_t)member};
            word = &example->targets[yield->head_word];
            t = yield->spans[WO_FLEX_BARE].end - 1u;
        }
        words[side->length] = word;
        side->symbols[side->length++] = symbol;
    }
    return true;
}

static void offer_head(int *best, int symbol, const wo_flex_target_word *const *words) {
    if (symbol >= 0 && (*best < 0 || wo_flex_outranks(words[symbol], words[*best]))) *best = symbol;
}

/* Sets each symbol's `head` and `head_of`. Heads are chosen as example.c chooses them for the whole
 * sentence, but only among the rule's own symbols. */
static void find_heads(const wo_flex_example *example, const wo_flex_pattern *pattern,
                       wo_flex_target_side *side, const wo_flex_target_word *const *words) {
    int heads[WO_FLEX_MAX_PATTERN];
    size_t parents[WO_FLEX_MAX_PATTERN];
    for (size_t member = 0; member < pattern->size; member++) {
        heads[member] = -1;
        parents[member] = wo_flex_member_of(pattern, example->nodes[pattern->nodes[member]].parent);
    }
    for (int i = 0; i < (int)side->length; i++) {
        wo_flex_rule_symbol symbol = side->symbols[i];
        if (wo_flex_is_word(symbol) != wo_flex_is_non_terminal(pattern, symbol.owner))
            offer_head(&heads[symbol.owner], i, words);
    }
    for (size_t member = pattern->size; member-- > 1;)
        if (!example->yields[pattern->nodes[parents[member]]].linked)
            offer_head(&heads[parents[member]], heads[member], words);
    for (size_t member = 0; side->length && member < pattern->size; member++) {
        if (heads[member] < 0) heads[member] = heads[parents[member]];
        side->symbols[heads[member]].head_of |= (uint8_t)(1u << member);
    }
    for (int i = 0; i < (int)side->length; i++) {
        size_t member = side->symbols[i].owner;
        while (member && heads[member] == i) member = parents[member];
        side->symbols[i].head = (int8_t)(heads[member] == i ? -1 : heads[member]);
    }
}

bool wo_flex_extract_target_side(const wo_flex_example *example, const wo_flex_pattern *pattern,
                                 wo_flex_form form, wo_flex_target_side *side) {
    const wo_flex_target_word *words[WO_FLEX_MAX_RULE_LENGTH];
    if (!list_symbols(example, pattern, form, side, words)) return false;
    find_heads(example, pattern, side, words);
    return true;
}

bool wo_flex_attaches_left(const wo_flex_example *example, size_t node) {
    int head_word = example->yields[node].head_word;
    return head_word >= 0 && head_word < example->targets[head_word].head;
}

static float floored_log(double probability) {
    return (float)log(fmax(probability, MIN_WORD_PROBABILITY));
}

void wo_flex_set_lexical_weights(const wo_lexicon *lexicon, const wo_flex_example *example,
                                 const wo_flex_pattern *pattern, const wo_flex_target_side *side,
                                 wo_flex_rule *rule) {
    float forward = 0, backward = 0;
    for (size_t member = 0; member < pattern->size; member++) {
        uint32_t f = example->source_ids[example->nodes[pattern->nodes[member]].position];
        double sum = 0, links = 0;
        for (const wo_flex_rule_symbol *e = side->symbols; e < side->symbols + side->length; e++) {
            if (e->owner != member || !wo_flex_is_word(*e)) continue;
            bool linked = e->kind == WO_FLEX_LINKED_WORD;
            wo_lexical_scores w = wo_word_translation(lexicon, linked ? f : WO_NULL_WORD, e->word);
            forward += floored_log(w.target_given_source);
            sum += linked ? w.source_given_target : 0;
            links += linked;
        }
        if (wo_flex_is_non_terminal(pattern, member)) continue;
        backward +=
            floored_log(links ? sum / links
                              : wo_word_translation(lexicon, f, WO_NULL_WORD).source_given_target);
    }
    rule->scores[WO_FLEX_LEXICAL_FORWARD] = forward;
    rule->scores[WO_FLEX_LEXICAL_BACKWARD] = backward;
}
