/* A training pair, with its target tree restructured to agree with the links.
 *
 * Two parsers seldom agree on heads, and links are noisy, so few subtrees match as they stand.
 * Here each target word gets one source word as its owner, by a link or else by the target tree, in
 * such a way that every source subtree owns a span. Each source word's head word then depends on
 * its parent's, so every treelet of the source has a treelet of the target. */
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
    uint16_t depth; /* in the parser's tree */
    int16_t head;   /* in the restructured tree: a position, or -1 */
    bool linked;
} wo_flex_target_word;

typedef struct wo_flex_example {
    const wo_flex_node *nodes;
    const uint32_t *source_ids; /* by position */
    wo_flex_yield *yields;      /* by node */
    wo_flex_target_word *targets;
    uint16_t node_count, target_count;
} wo_flex_example;

/* Of two words that could head a translation, the better is the one higher in the parser's tree. */
static inline bool wo_flex_outranks(const wo_flex_target_word *word,
                                    const wo_flex_target_word *other) {
    return word->depth != other->depth ? word->depth < other->depth : word->linked > other->linked;
}

/* Builds the example for sentence pair `index`, and allocates it in `arena`. If the pair has no
 * links, the example has no nodes. Returns false when memory runs out. */
bool wo_flex_example_of(const wo_corpus *source, const wo_corpus *target, size_t index,
                        const wo_lexicon *lexicon, wo_arena *arena, wo_arena *scratch,
                        wo_flex_example *example);
