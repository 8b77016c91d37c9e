#include "flex/rules/collect.h"

#include <pthread.h>
#include <stdatomic.h>
#include <stdlib.h>

#include "core/base/thread_pool.h"
#include "flex/rules/mine.h"

typedef struct collector {
    wo_flex_mining mining;
    wo_flex_shard shards[WO_FLEX_SHARDS];
    const wo_progress *progress;
    pthread_t caller;
    atomic_size_t mined;
    atomic_bool cancelled, failed;

    wo_map patterns;
    WO_ARRAY(uint32_t) starts;
    WO_ARRAY(wo_flex_rule) rules;
    WO_ARRAY(wo_flex_rule_symbol) symbols;
    wo_map sides;         /* where each distinct target side starts in `symbols` */
    wo_map string_counts; /* how often each target string was extracted */
} collector;

static bool should_stop(void *context) {
    collector *c = context;
    if (pthread_equal(pthread_self(), c->caller) && !c->cancelled &&
        wo_report(c->progress, "extracting rules", c->mined, WO_FLEX_SHARDS, NULL))
        c->cancelled = true;
    return c->cancelled || c->failed;
}

static void mine(void *context, size_t number) {
    collector *c = context;
    if (!wo_flex_mine_shard(&c->mining, number, &c->shards[number])) c->failed = true;
    c->mined++;
}

/* Hashes a rule's target string, which is the e of p(f|e). All non-terminals hash alike. */
static uint64_t string_key(const wo_flex_rule_symbol *symbols, const wo_flex_rule *rule) {
    uint64_t key = 0;
    for (size_t i = rule->first_symbol; i < rule->first_symbol + rule->length; i++)
        key = wo_hash_pair(key, wo_flex_is_word(symbols[i]) ? symbols[i].word : WO_ABSENT);
    return key;
}

static bool add_rule(collector *c, const wo_flex_shard *shard, wo_flex_rule rule) {
    uint32_t *count = wo_map_insert(&c->string_counts, string_key(shard->symbols.items, &rule), 0);
    if (!count) return false;
    *count += rule.count;
    const wo_flex_rule_symbol *symbols = &shard->symbols.items[rule.first_symbol];
    uint64_t key = wo_hash_text((wo_text){(const char *)symbols, rule.length * sizeof *symbols});
    size_t known = c->symbols.count;
    uint32_t *first = wo_map_insert(&c->sides, key, (uint32_t)known);
    if (!first) return false;
    rule.first_symbol = *first;
    for (size_t i = 0; *first == known && i < rule.length; i++)
        if (!WO_PUSH(c->symbols, symbols[i])) return false;
    return WO_PUSH(c->rules, rule);
}

static bool add_shard(collector *c, wo_flex_shard *shard) {
    for (size_t p = 0; p < shard->patterns.count; p++) {
        wo_flex_mined_pattern pattern = shard->patterns.items[p];
        if (!wo_map_insert(&c->patterns, pattern.key, (uint32_t)(c->starts.count / WO_FLEX_FORMS)))
            return false;
        for (size_t form = 0; form < WO_FLEX_FORMS; form++) {
            uint32_t end = c->starts.items[c->starts.count - 1] + pattern.rule_counts[form];
            if (!WO_PUSH(c->starts, end)) return false;
        }
    }
    for (size_t r = 0; r < shard->rules.count; r++)
        if (!add_rule(c, shard, shard->rules.items[r])) return false;
    wo_flex_shard_free(shard);
    return true;
}

static wo_status merge_shards(collector *c, wo_error *error) {
    if (!WO_PUSH(c->starts, 0)) return wo_no_memory(error);
    for (size_t number = 0; number < WO_FLEX_SHARDS; number++) {
        WO_TRY(wo_report(c->progress, "merging rules", number, WO_FLEX_SHARDS, error));
        if (!add_shard(c, &c->shards[number])) return wo_no_memory(error);
        if (c->symbols.count > INT32_MAX || c->rules.count > INT32_MAX)
            return wo_fail(error, WO_OVER_LIMIT,
                           "the rules are over the limit of 2^31 symbols; train on less text");
    }
    for (size_t r = 0; r < c->rules.count; r++) {
        if (r % (1 << 20) == 0)
            WO_TRY(wo_report(c->progress, "scoring rules", r, c->rules.count, error));
        wo_flex_rule *rule = &c->rules.items[r];
        uint32_t total = wo_map_get(&c->string_counts, string_key(c->symbols.items, rule));
        rule->scores[WO_FLEX_BACKWARD] = wo_flex_rule_probability(rule->count, total);
    }
    return WO_OK;
}

wo_status wo_flex_collect_rules(const wo_flex_example *examples, size_t count,
                                const wo_lexicon *lexicon, const wo_flex_mining_options *options,
                                const wo_progress *progress, wo_buffer *payload, wo_error *error) {
    collector c = {.mining = {examples, count, lexicon, *options, should_stop, &c},
                   .progress = progress,
                   .caller = pthread_self()};
    wo_thread_pool *pool = wo_thread_pool_new(options->threads);
    if (!pool) return wo_no_memory(error);
    wo_thread_pool_run(pool, mine, &c, WO_FLEX_SHARDS);
    wo_thread_pool_free(pool);
    wo_status status = c.cancelled ? wo_fail(error, WO_CANCELLED, "cancelled")
                       : c.failed  ? wo_no_memory(error)
                                   : merge_shards(&c, error);
    if (!status)
        wo_flex_store_rules(payload, &(wo_flex_rule_table){
                                         c.patterns, c.starts.items, c.rules.items, c.symbols.items,
                                         c.starts.count, c.rules.count, c.symbols.count});
    for (size_t number = 0; number < WO_FLEX_SHARDS; number++)
        wo_flex_shard_free(&c.shards[number]);
    wo_map_free(&c.patterns);
    wo_map_free(&c.sides);
    wo_map_free(&c.string_counts);
    free(c.starts.items);
    free(c.rules.items);
    free(c.symbols.items);
    return status;
}
