/* This is depth-first branch-and-bound. The paper prunes on the score of the pairs decided so far,
 * as if the rest were free. Here an order's cost is what it loses against giving every pair its
 * likelier orientation, which bounds the undecided pairs too. The search also memoises a lower
 * bound on the cost of ordering each set of remaining children, since that holds however the others
 * were ordered. Both bounds are admissible, so the k best stay exact. */
#include "reorder/dep/search.h"

#include <math.h>

enum { MAX_CHILDREN = WO_DEP_MAX_CHILDREN };
static const uint64_t UNCHANGED = 0xfedcba9876543210u;

typedef struct problem {
    wo_dep_search *search;
    uint32_t count;
    uint32_t closing;                         /* the children that are joined to the node's end */
    double costs[MAX_CHILDREN][MAX_CHILDREN]; /* of putting the first before the second */
    double upper_bound;                       /* the score of an order that costs nothing */
    double bound;                             /* the score to beat */
} problem;

typedef struct step {
    uint32_t child;
    double cost;
} step;

static void keep(problem *p, wo_dep_permutation permutation) {
    wo_dep_search *s = p->search;
    if (s->found_count < s->nbest) s->found_count++;
    size_t at = s->found_count - 1;
    for (; at && s->found[at - 1].score < permutation.score; at--) s->found[at] = s->found[at - 1];
    s->found[at] = permutation;
    if (s->found_count == s->nbest) p->bound = s->found[s->nbest - 1].score;
}

/* Returns the children that may come next. That depends only on which remain, so the memoised
 * bounds hold with joined children too. */
static uint32_t allowed_next(const problem *p, uint32_t remaining) {
    uint32_t due = remaining & p->search->joined & ~(remaining << 1);
    if (due) return due;
    uint32_t before_closing = remaining & ~p->closing;
    return (before_closing ? before_closing : remaining) & ~p->search->joined;
}

/* Lists the children that may come next, cheapest first, and in source order among equals. */
static uint32_t list_steps(const problem *p, uint32_t remaining, step *steps) {
    uint32_t count = 0;
    for (uint32_t next = allowed_next(p, remaining); next; next &= next - 1) {
        step added = {(uint32_t)__builtin_ctz(next), 0};
        for (uint32_t later = remaining; later; later &= later - 1)
            added.cost += p->costs[added.child][__builtin_ctz(later)];
        uint32_t at = count++;
        for (; at && steps[at - 1].cost > added.cost; at--) steps[at] = steps[at - 1];
        steps[at] = added;
    }
    return count;
}

/* Extends the partial permutation `start`, which is scored as if the `remaining` children will cost
 * nothing. */
static void explore(problem *p, wo_dep_permutation start, uint32_t remaining) {
    wo_dep_search *s = p->search;
    if (!remaining) {
        keep(p, start);
        return;
    }
    step steps[MAX_CHILDREN];
    uint32_t count = list_steps(p, remaining, steps);
    uint32_t place = p->count - (uint32_t)__builtin_popcount(remaining);
    double least = INFINITY;
    for (uint32_t i = 0; i < count; i++) {
        uint32_t rest = remaining & ~(1u << steps[i].child);
        wo_dep_permutation longer = {.score = start.score - steps[i].cost,
                                     .children = start.children | (uint64_t)steps[i].child
                                                                      << 4 * place};
        if (longer.score - s->completions[rest] > p->bound &&
            (!s->node_limit || s->explored < s->node_limit)) {
            s->explored++;
            explore(p, longer, rest);
        }
        double cost = steps[i].cost + s->completions[rest];
        if (cost < least) least = cost;
    }
    s->completions[remaining] = least;
}

void wo_dep_find_permutations(const wo_dep_odds *odds, wo_dep_search *search) {
    problem p;
    p.search = search;
    p.count = odds->count;
    p.closing = 0;
    for (uint32_t c = p.count; c && search->joined >> c & 1; c--) p.closing |= 1u << (c - 1);
    p.upper_bound = 0;
    double unchanged_cost = 0;
    for (uint32_t b = 0; b < p.count; b++) {
        p.costs[b][b] = 0;
        for (uint32_t a = 0; a < b; a++) {
            double log_odds = odds->log_odds[a][b];
            p.costs[a][b] = log_odds > 0 ? log_odds : 0;
            p.costs[b][a] = log_odds > 0 ? 0 : -log_odds;
            p.upper_bound -= log1p(exp(-fabs(log_odds)));
            unchanged_cost += p.costs[a][b];
        }
    }
    p.bound = log(search->initial_bound) * (p.count * (p.count - 1) / 2);
    memset(search->completions, 0, sizeof *search->completions << p.count);
    search->found_count = search->explored = 0;
    explore(&p, (wo_dep_permutation){p.upper_bound, 0}, (1u << p.count) - 1);
    if (!search->found_count)
        keep(&p, (wo_dep_permutation){p.upper_bound - unchanged_cost, UNCHANGED});
}
