#include "flex/rules/mine.h"

#include <math.h>
#include <stdlib.h>

#include "core/base/heap.h"
#include "flex/rules/extract.h"

enum {
    WORK_BETWEEN_CHECKS = 1 << 14,
    /* A pattern of one node keeps at most this many rules in each form. */
    MINIMAL_RULES = 40,
    /* A larger pattern keeps at most this many. */
    COMPOSED_RULES = 8,
    /* A larger pattern that occurs more often than this drops the rules that were seen once. */
    SINGLETON_CUTOFF = 4,
    /* A rule that was seen once may have this many unlinked words, for those two sizes. */
    MINIMAL_UNLINKED = 2,
    COMPOSED_UNLINKED = 1
};
static const float DISCOUNT = 0.75f;

typedef struct occurrence {
    wo_flex_pattern pattern;
    const wo_flex_example *example;
} occurrence;

typedef WO_ARRAY(occurrence) occurrences;

/* One extraction of a rule from one occurrence. `rule` hashes the sequence of symbols, which
 * identifies the rule. `structure` hashes their kinds, owners and heads, which may vary. */
typedef struct instance {
    uint64_t rule;
    uint32_t structure, occurrence;
    /* rank_rules sets this to the rule's count, in the one instance that will represent the
     * rule. */
    uint32_t count;
    bool left;
} instance;

typedef struct miner {
    const wo_flex_mining *mining;
    wo_flex_shard *shard;
    occurrences levels[WO_FLEX_MAX_PATTERN];
    WO_ARRAY(instance) instances;
    WO_ARRAY(wo_ranked) ranking;
    size_t work;
} miner;

#define COMPARE(a, b) (((a) > (b)) - ((a) < (b)))

/* Both orders are total, so that every qsort gives the same model. */
static int compare_occurrences(const void *first, const void *second) {
    const occurrence *a = first, *b = second;
    if (a->pattern.key != b->pattern.key) return COMPARE(a->pattern.key, b->pattern.key);
    if (a->example != b->example) return COMPARE(a->example, b->example);
    return memcmp(a->pattern.nodes, b->pattern.nodes, sizeof a->pattern.nodes);
}

static int compare_instances(const void *first, const void *second) {
    const instance *a = first, *b = second;
    if (a->rule != b->rule) return COMPARE(a->rule, b->rule);
    if (a->structure != b->structure) return COMPARE(a->structure, b->structure);
    return COMPARE(a->occurrence, b->occurrence);
}

float wo_flex_rule_probability(size_t count, size_t total) {
    return logf(((float)count - DISCOUNT) / (float)total);
}

static instance instance_of(const wo_flex_target_side *side) {
    instance found = {0};
    for (const wo_flex_rule_symbol *s = side->symbols; s < side->symbols + side->length; s++) {
        found.rule = wo_hash_pair(found.rule, wo_flex_is_word(*s) ? s->word : ~(uint64_t)s->owner);
        found.structure =
            found.structure * 1000003u + (s->kind << 16 | s->owner << 8 | (uint8_t)s->head);
    }
    return found;
}

static bool extract_instances(miner *m, const occurrence *group, size_t count, wo_flex_form form) {
    m->instances.count = 0;
    if (!WO_RESERVE(m->instances, count)) return false;
    for (size_t i = 0; i < count; i++) {
        wo_flex_target_side side;
        if (!wo_flex_extract_target_side(group[i].example, &group[i].pattern, form, &side))
            continue;
        instance found = instance_of(&side);
        found.occurrence = (uint32_t)i;
        found.left = wo_flex_attaches_left(group[i].example, group[i].pattern.nodes[0]);
        m->instances.items[m->instances.count++] = found;
    }
    qsort(m->instances.items, m->instances.count, sizeof(instance), compare_instances);
    return true;
}

/* Each rule takes its commonest structure and attachment, and joins the ranking by its count. */
static bool rank_rules(miner *m) {
    instance *items = m->instances.items;
    m->ranking.count = 0;
    if (!WO_RESERVE(m->ranking, m->instances.count)) return false;
    for (size_t begin = 0, end; begin < m->instances.count; begin = end) {
        size_t best = begin, best_run = 0, run = 0, lefts = 0;
        for (end = begin; end < m->instances.count && items[end].rule == items[begin].rule; end++) {
            bool same_structure = end > begin && items[end].structure == items[end - 1].structure;
            run = same_structure ? run + 1 : 1;
            if (run > best_run) {
                best = end;
                best_run = run;
            }
            lefts += items[end].left;
        }
        items[best].count = (uint32_t)(end - begin);
        items[best].left = 2 * lefts > end - begin;
        wo_heap_push(m->ranking.items, &m->ranking.count, wo_rank((float)(end - begin), best));
    }
    return true;
}

/* A rule that was seen once, and that adds or drops many words, mostly comes of a loose translation
 * or of wrong links. */
static bool is_well_linked(const wo_flex_pattern *pattern, const wo_flex_target_side *side) {
    size_t unlinked = 0;
    unsigned translated = pattern->non_terminals;
    for (const wo_flex_rule_symbol *s = side->symbols; s < side->symbols + side->length; s++) {
        unlinked += s->kind == WO_FLEX_UNLINKED_WORD;
        if (s->kind == WO_FLEX_LINKED_WORD) translated |= 1u << s->owner;
    }
    if (pattern->size == 1) return unlinked <= MINIMAL_UNLINKED;
    return unlinked <= COMPOSED_UNLINKED && translated == (1u << pattern->size) - 1;
}

static bool add_rule(miner *m, const occurrence *at, const instance *chosen,
                     const wo_flex_target_side *side, size_t total) {
    wo_flex_shard *shard = m->shard;
    wo_flex_rule rule = {.first_symbol = (uint32_t)shard->symbols.count,
                         .length = (uint8_t)side->length,
                         .prefers_left = chosen->left,
                         .count =
                             chosen->count < UINT16_MAX ? (uint16_t)chosen->count : UINT16_MAX};
    rule.scores[WO_FLEX_FORWARD] = wo_flex_rule_probability(chosen->count, total);
    wo_flex_set_lexical_weights(m->mining->lexicon, at->example, &at->pattern, side, &rule);
    for (size_t i = 0; i < side->length; i++)
        if (!WO_PUSH(shard->symbols, side->symbols[i])) return false;
    return WO_PUSH(shard->rules, rule);
}

static bool add_rules(miner *m, const occurrence *group, size_t count, wo_flex_form form,
                      uint32_t *added) {
    if (!extract_instances(m, group, count, form) || !rank_rules(m)) return false;
    size_t total = m->instances.count;
    bool minimal = group->pattern.size == 1;
    size_t limit = minimal ? MINIMAL_RULES : COMPOSED_RULES;
    while (m->ranking.count && *added < limit) {
        size_t best = wo_ranked_item(wo_heap_pop(m->ranking.items, &m->ranking.count));
        const instance *chosen = &m->instances.items[best];
        if (!minimal && chosen->count == 1 && total > SINGLETON_CUTOFF) break;
        const occurrence *at = &group[chosen->occurrence];
        wo_flex_target_side side;
        wo_flex_extract_target_side(at->example, &at->pattern, form, &side);
        /* A word keeps one rule however poor, or it would pass through untranslated. */
        bool needed = minimal && !*added;
        if (chosen->count == 1 && !needed && !is_well_linked(&at->pattern, &side)) continue;
        if (!add_rule(m, at, chosen, &side, total)) return false;
        ++*added;
    }
    return true;
}

static bool grow(occurrences *grown, const occurrence *group, size_t count) {
    grown->count = 0;
    for (const occurrence *at = group; at < group + count; at++) {
        const wo_flex_node *nodes = at->example->nodes;
        WO_FLEX_EACH_NEXT_NODE(next, &at->pattern, nodes) {
            for (int as_non_terminal = 0; nodes[next].matchable && as_non_terminal < 2;
                 as_non_terminal++) {
                if (as_non_terminal && at->example->yields[next].head_word < 0) continue;
                wo_flex_pattern pattern =
                    wo_flex_extended_pattern(&at->pattern, nodes, next, as_non_terminal);
                if (!WO_PUSH(*grown, (occurrence){pattern, at->example})) return false;
            }
        }
    }
    return true;
}

static bool mine_level(miner *m, size_t level);

static bool mine_pattern(miner *m, const occurrence *group, size_t count) {
    m->work += count;
    if (m->work > WORK_BETWEEN_CHECKS) {
        if (m->mining->cancelled(m->mining->context)) return false;
        m->work = 0;
    }
    size_t size = group->pattern.size, known = m->shard->patterns.count;
    bool wrapper = wo_flex_is_non_terminal(&group->pattern, 0);
    bool frequent = count >= m->mining->options.min_count;
    /* Any word, and any pair of words, is worth keeping however rare. */
    if (!frequent && (size > 2 || group->pattern.non_terminals > 1)) return true;
    wo_flex_mined_pattern mined = {.key = group->pattern.key};
    for (wo_flex_form form = wrapper ? WO_FLEX_FULL : WO_FLEX_BARE; form < WO_FLEX_FORMS; form++)
        if (!add_rules(m, group, count, form, &mined.rule_counts[form])) return false;
    if (!WO_PUSH(m->shard->patterns, mined)) return false;
    if (frequent && !wrapper && size < m->mining->options.rule_size) {
        if (!grow(&m->levels[size], group, count)) return false;
        if (!mine_level(m, size)) return false;
    }
    /* A pattern with no rules is of use only as the prefix of another. */
    if (m->shard->patterns.count == known + 1 && !mined.rule_counts[WO_FLEX_BARE] &&
        !mined.rule_counts[WO_FLEX_FULL])
        m->shard->patterns.count--;
    return true;
}

static bool mine_level(miner *m, size_t level) {
    occurrence *items = m->levels[level].items;
    size_t count = m->levels[level].count;
    if (count) qsort(items, count, sizeof *items, compare_occurrences);
    for (size_t begin = 0, end = 0; begin < count; begin = end) {
        while (end < count && items[end].pattern.key == items[begin].pattern.key) end++;
        if (!mine_pattern(m, items + begin, end - begin)) return false;
    }
    return true;
}

/* Lists the occurrences of the one-node patterns that belong to shard `number`. */
static bool find_seeds(miner *m, size_t number) {
    const wo_flex_example *examples = m->mining->examples;
    for (const wo_flex_example *e = examples; e < examples + m->mining->example_count; e++)
        for (size_t node = 0; node < e->node_count; node++) {
            wo_flex_pattern seeds[] = {wo_flex_word_pattern(e->nodes, node),
                                       wo_flex_wrapper_pattern(e->nodes, node)};
            bool translated = e->yields[node].head_word >= 0;
            for (size_t s = 0; s < 1u + translated; s++)
                if (seeds[s].key % WO_FLEX_SHARDS == number &&
                    !WO_PUSH(m->levels[0], (occurrence){seeds[s], e}))
                    return false;
        }
    return true;
}

bool wo_flex_mine_shard(const wo_flex_mining *mining, size_t number, wo_flex_shard *shard) {
    miner m = {.mining = mining, .shard = shard};
    bool done = !mining->cancelled(mining->context) && find_seeds(&m, number) && mine_level(&m, 0);
    for (size_t level = 0; level < WO_FLEX_MAX_PATTERN; level++) free(m.levels[level].items);
    free(m.instances.items);
    free(m.ranking.items);
    return done;
}

void wo_flex_shard_free(wo_flex_shard *shard) {
    free(shard->patterns.items);
    free(shard->rules.items);
    free(shard->symbols.items);
    *shard = (wo_flex_shard){0};
}
