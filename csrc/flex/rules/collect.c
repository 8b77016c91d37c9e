#include "flex/rules/collect.h"

#include <pthread.h>
#include <stdatomic.h>
#include <stdlib.h>

#include "core/base/thread_pool.h"
#include "flex/rules/mine.h"
#include "flex/rules/packing.h"

typedef struct collector {
    wo_flex_mining mining;
    wo_flex_shard shards[WO_FLEX_SHARDS];
    const wo_progress *progress;
    pthread_t caller;
    atomic_size_t mined;
    atomic_bool cancelled, failed;

    wo_map string_counts; /* how often each target string was extracted */
    wo_packed_map_builder table;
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

static bool count_strings(collector *c, const wo_flex_shard *shard) {
    for (size_t r = 0; r < shard->rules.count; r++) {
        const wo_flex_rule *rule = &shard->rules.items[r];
        uint32_t *count =
            wo_map_insert(&c->string_counts, string_key(shard->symbols.items, rule), 0);
        if (!count) return false;
        *count += rule->count;
    }
    return true;
}

static void pack_shard(collector *c, wo_flex_shard *shard) {
    for (size_t r = 0; r < shard->rules.count; r++) {
        wo_flex_rule *rule = &shard->rules.items[r];
        uint32_t total = wo_map_get(&c->string_counts, string_key(shard->symbols.items, rule));
        rule->scores[WO_FLEX_BACKWARD] = wo_flex_rule_probability(rule->count, total);
    }
    const wo_flex_rule *next = shard->rules.items;
    for (size_t p = 0; p < shard->patterns.count; p++) {
        wo_flex_mined_pattern pattern = shard->patterns.items[p];
        wo_flex_rule_list forms[WO_FLEX_FORMS];
        for (size_t form = 0; form < WO_FLEX_FORMS; form++) {
            forms[form] =
                (wo_flex_rule_list){next, shard->symbols.items, pattern.rule_counts[form]};
            next += pattern.rule_counts[form];
        }
        wo_flex_pack_rules(&c->table.values, forms);
        wo_end_packed_entry(&c->table, pattern.key);
    }
    wo_flex_shard_free(shard);
}

static wo_status store_shards(collector *c, wo_buffer *payload, wo_error *error) {
    for (size_t number = 0; number < WO_FLEX_SHARDS; number++) {
        WO_TRY(wo_report(c->progress, "scoring rules", number, WO_FLEX_SHARDS, error));
        if (!count_strings(c, &c->shards[number])) return wo_no_memory(error);
    }
    for (size_t number = 0; number < WO_FLEX_SHARDS; number++) {
        WO_TRY(wo_report(c->progress, "packing rules", number, WO_FLEX_SHARDS, error));
        pack_shard(c, &c->shards[number]);
    }
    wo_map_free(&c->string_counts);
    if (wo_store_packed_map(payload, &c->table)) return WO_OK;
    return wo_fail(error, WO_OVER_LIMIT,
                   "the rules are over the limit of 4 GB; raise --min-count or train on less text");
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
                                   : store_shards(&c, payload, error);
    for (size_t number = 0; number < WO_FLEX_SHARDS; number++)
        wo_flex_shard_free(&c.shards[number]);
    wo_map_free(&c.string_counts);
    wo_packed_map_builder_free(&c.table);
    return status;
}
