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

/* What one shard yields. Its rules are listed in the order of their patterns. Their
 * WO_FLEX_BACKWARD scores are not yet set, because those need the counts of every shard. */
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
    /* Each mining thread calls this every few milliseconds, and stops if it returns true. */
    bool (*cancelled)(void *context);
    void *context;
} wo_flex_mining;

/* Fills `shard` with the rules of shard `number`. Returns false if mining is cancelled or memory
 * runs out. The caller frees the shard either way. */
bool wo_flex_mine_shard(const wo_flex_mining *mining, size_t number, wo_flex_shard *shard);
void wo_flex_shard_free(wo_flex_shard *shard);

/* Returns the natural logarithm of count / total, after absolute discounting of the count. */
float wo_flex_rule_probability(size_t count, size_t total);
