/* A training pair, with its target tree restructured to agree with the links.
 *
 * Two parsers seldom agree on heads, and links are noisy, so few subtrees match as they stand.
 * Here each target word gets one source word as its owner, in such a way that every source subtree
 * owns a span. The owner comes from a link, or else from the target tree, or in plain text from the
 * word's attachment side. Each source word's head word then depends on its parent's, so every
 * treelet of the source has a treelet of the target. */
#pragma once

#include "flex/rules/table.h"
#include "training/lexicon/lexicon.h"

typedef struct wo_flex_span {
    uint16_t begin, end;
} wo_flex_span;

static inline bool wo_flex_span_has(wo_flex_span span, size_t at) {
    return span.begin <= at && at < span.end;
}

/* The yield of a source subtree is the span of target words that it is translated as, in each
 * form. */
typedef struct wo_flex_yield {
    wo_flex_span spans[WO_FLEX_FORMS];
    int16_t head_word; /* a target position, or -1 if the subtree has no translation */
    bool linked;       /* whether the node itself has a link */
} wo_flex_yield;

typedef struct wo_flex_target_word {
    uint32_t id;    /* in the target vocabulary */
    uint16_t owner; /* the source node that it translates or accompanies */
    uint16_t
        rank;     /* its depth in the parser's tree, or with no tree its link's place by strength */
    int16_t head; /* a position or -1, in the parser's tree until the example is restructured */
    bool linked;
} wo_flex_target_word;

typedef struct wo_flex_example {
    const wo_flex_node *nodes;
    const uint32_t *source_ids; /* by position */
    wo_flex_yield *yields;      /* by node */
    wo_flex_target_word *targets;
    uint16_t node_count, target_count;
} wo_flex_example;

/* Of two words that could head a translation, the better is the one whose rank is first. */
static inline bool wo_flex_outranks(const wo_flex_target_word *word,
                                    const wo_flex_target_word *other) {
    return word->rank != other->rank ? word->rank < other->rank : word->linked > other->linked;
}

/* Starts the example for sentence pair `index` in `arena`, and gives its linked words their owners.
 * If the pair has no links, the example has no nodes. Returns false when memory runs out. */
bool wo_flex_link_example(const wo_corpus *source, const wo_corpus *target, size_t index,
                          const wo_lexicon *lexicon, wo_arena *arena, wo_arena *scratch,
                          wo_flex_example *example);
/* Completes a linked example. `attaches_right` is as wo_flex_find_attachment_sides gives it, or
 * NULL if the target has a parser's tree. */
void wo_flex_restructure_example(wo_flex_example *example, const bool *attaches_right);
