/* Finding the rules of a corpus, a shard of its words at a time.
 *
 * Patterns grow depth first, each with the list of its occurrences, and one that is too rare grows
 * no further. So a pattern's rules are counted, pruned and finished in one visit, and no table
 * of unpruned rules ever exists. */
#pragma once

#include "core/base/array.h"
#include "flex/rules/example.h"
#include "flex/rules/options.h"

#define WO_FLEX_SHARDS 64

typedef struct wo_flex_mined_pattern {
    uint64_t key;
    uint32_t rule_counts[WO_FLEX_FORMS];
} wo_flex_mined_pattern;

/* Rules follow the order of the patterns. They lack WO_FLEX_BACKWARD, which needs every shard. */
typedef struct wo_flex_shard {
    WO_ARRAY(wo_flex_mined_pattern) patterns;
    WO_ARRAY(wo_flex_rule) rules;
    WO_ARRAY(wo_flex_rule_symbol) symbols;
} wo_flex_shard;

typedef struct wo_flex_mining {
    const wo_flex_example *examples;
    size_t example_count;
    const wo_lexicon *lexicon;
    wo_flex_mining_options options;
    /* Asked every few milliseconds, on the thread that mines. */
    bool (*cancelled)(void *context);
    void *context;
} wo_flex_mining;

/* False if cancelled or out of memory. The caller frees the shard either way. */
bool wo_flex_mine_shard(const wo_flex_mining *mining, size_t number, wo_flex_shard *shard);
void wo_flex_shard_free(wo_flex_shard *shard);

/* The discounted relative frequency of a rule, as a logarithm. */
float wo_flex_rule_probability(size_t count, size_t total);
