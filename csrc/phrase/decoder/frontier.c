#include "phrase/decoder/frontier.h"

#include <math.h>
#include <stdlib.h>

#include "core/base/hash.h"

static uint64_t recombination_key(const wo_phrase_frontier *frontier, const wo_phrase_grid *grid,
                                  const wo_phrase_option *option, const char *state) {
    /* Nothing follows a complete translation, so they all recombine. */
    if (wo_phrase_is_complete(grid)) return 0;
    uint64_t key = grid->key + option->target->forward_key + (uint64_t)option->reference.end, piece;
    for (size_t at = 0; at < frontier->state_size; at += sizeof piece) {
        memcpy(&piece, state + at, sizeof piece);
        key = wo_hash_pair(key, piece);
    }
    return key;
}

/* Most states are a word or two, too short to be worth a call. */
static void copy_state(const wo_phrase_frontier *frontier, char *copy, const char *state) {
    for (size_t at = 0; at < frontier->state_size; at += 8) memcpy(copy + at, state + at, 8);
}

bool wo_phrase_frontier_add(wo_phrase_frontier *frontier, const wo_phrase_grid *grid,
                            wo_phrase_arc arc, const char *state) {
    uint32_t index = (uint32_t)frontier->candidates.count;
    uint32_t *place =
        wo_map_insert(&frontier->places, recombination_key(frontier, grid, arc.option, state),
                      (uint32_t)frontier->winners.count);
    frontier->failed |= !place || !WO_RESERVE(frontier->candidates, 1) ||
                        !WO_RESERVE(frontier->winners, 1) ||
                        !WO_RESERVE(frontier->states, frontier->state_size + 1);
    if (frontier->failed) return false;
    wo_phrase_candidate *candidates = frontier->candidates.items, *added = &candidates[index];
    *added = (wo_phrase_candidate){arc, grid, WO_ABSENT};
    if (*place == frontier->winners.count) {
        frontier->candidates.count++;
        frontier->winners.items[frontier->winners.count++] = index;
        copy_state(frontier, frontier->states.items + frontier->states.count, state);
        frontier->states.count += frontier->state_size;
        return true;
    }
    wo_phrase_candidate *winner = &candidates[frontier->winners.items[*place]];
    if (arc.score > winner->arc.score) {
        *added = *winner;
        *winner = (wo_phrase_candidate){arc, grid, added->loser};
    }
    if (frontier->keeps_losers) {
        added->loser = winner->loser;
        winner->loser = index;
        frontier->candidates.count++;
    }
    return false;
}

static const wo_phrase_candidate *winner_at(const wo_phrase_frontier *frontier, size_t place) {
    return &frontier->candidates.items[frontier->winners.items[place]];
}

/* Puts the places of the winners that survive in `kept`, and counts them. */
static size_t prune(const wo_phrase_frontier *frontier, size_t size, float beam, wo_ranked *ranked,
                    uint32_t *kept) {
    size_t count = frontier->winners.count, heaped = 0, survivors = 0;
    float best = -INFINITY;
    for (size_t place = 0; place < count; place++) {
        const wo_phrase_candidate *winner = winner_at(frontier, place);
        float total = winner->arc.score + (float)winner->grid->future;
        if (total > best) best = total;
        ranked[place] = wo_rank(total, place);
        if (count > size) wo_heap_push(ranked, &heaped, ranked[place]);
    }
    for (size_t i = 0; i < count && i < size; i++) {
        wo_ranked next = count > size ? wo_heap_pop(ranked, &heaped) : ranked[i];
        if (!(wo_ranked_score(next) < best - beam)) kept[survivors++] = wo_ranked_item(next);
    }
    return survivors;
}

static wo_phrase_group group_after(const wo_phrase_grid *grid, wo_arena *arena) {
    const wo_phrase_group *from = grid->from;
    wo_phrase_span *gaps = WO_TAKE(arena, wo_phrase_span, from->gap_count + 1), span = grid->span;
    size_t count = 0;
    for (size_t i = 0; gaps && i < from->gap_count; i++) {
        wo_phrase_span gap = from->gaps[i];
        if (gap.begin < span.begin)
            gaps[count++] =
                (wo_phrase_span){gap.begin, gap.end < span.begin ? gap.end : span.begin};
        if (gap.end > span.end)
            gaps[count++] = (wo_phrase_span){gap.begin > span.end ? gap.begin : span.end, gap.end};
    }
    return (wo_phrase_group){gaps, count, grid->group_key, .future = grid->future};
}

/* Makes the groups, each with the count of its members, and notes each survivor's group. */
static bool form_groups(wo_phrase_frontier *frontier, const uint32_t *kept, size_t count,
                        wo_phrase_stack *stack, uint32_t *group_of, wo_arena *arena) {
    wo_map_clear(&frontier->places);
    for (size_t i = 0; i < count; i++) {
        const wo_phrase_grid *grid = winner_at(frontier, kept[i])->grid;
        uint32_t *index = wo_map_insert(&frontier->places, grid->group_key, (uint32_t)stack->count);
        if (!index) return false;
        if (*index == stack->count) stack->groups[stack->count++] = group_after(grid, arena);
        stack->groups[group_of[i] = *index].count++;
    }
    return !arena->failed;
}

static wo_phrase_hypothesis hypothesis_at(const wo_phrase_frontier *frontier, size_t place,
                                          wo_phrase_arc *arcs, char *state) {
    const wo_phrase_candidate *candidate = winner_at(frontier, place);
    const wo_phrase_option *option = candidate->arc.option;
    wo_phrase_hypothesis hypothesis = {candidate->arc.score, option->source,
                                       .reference_end = option->reference.end, .state = state,
                                       .arcs = arcs};
    memcpy(hypothesis.forward, option->target->weighted_orientations.forward,
           sizeof hypothesis.forward);
    copy_state(frontier, state, frontier->states.items + place * frontier->state_size);
    for (;; candidate = &frontier->candidates.items[candidate->loser]) {
        arcs[hypothesis.arc_count++] = candidate->arc;
        if (candidate->loser == WO_ABSENT) return hypothesis;
    }
}

static size_t count_arcs(const wo_phrase_frontier *frontier, const uint32_t *kept, size_t count) {
    if (count == frontier->winners.count) return frontier->candidates.count;
    size_t arcs = 0;
    for (size_t i = 0; i < count; i++)
        for (uint32_t at = frontier->winners.items[kept[i]]; at != WO_ABSENT; arcs++)
            at = frontier->candidates.items[at].loser;
    return arcs;
}

bool wo_phrase_frontier_close(wo_phrase_frontier *frontier, size_t size, float beam,
                              wo_phrase_stack *stack, wo_arena *arena, wo_arena *scratch) {
    size_t winners = frontier->winners.count;
    wo_ranked *ranked = WO_TAKE(scratch, wo_ranked, winners);
    uint32_t *kept = WO_TAKE(scratch, uint32_t, winners);
    uint32_t *group_of = WO_TAKE(scratch, uint32_t, winners);
    wo_phrase_stack formed = {WO_TAKE(scratch, wo_phrase_group, winners), 0};
    if (frontier->failed || scratch->failed) return false;
    size_t count = prune(frontier, size, beam, ranked, kept);
    if (!form_groups(frontier, kept, count, &formed, group_of, arena)) return false;

    *stack = (wo_phrase_stack){WO_TAKE(arena, wo_phrase_group, formed.count), formed.count};
    wo_phrase_hypothesis *hypotheses = WO_TAKE(arena, wo_phrase_hypothesis, count);
    wo_phrase_arc *arcs = WO_TAKE(arena, wo_phrase_arc, count_arcs(frontier, kept, count));
    char *states = wo_arena_take(arena, count, frontier->state_size);
    if (arena->failed) return false;
    for (size_t g = 0; g < formed.count; hypotheses += formed.groups[g++].count) {
        stack->groups[g] = formed.groups[g];
        stack->groups[g].hypotheses = hypotheses;
        stack->groups[g].count = 0;
    }
    for (size_t i = 0; i < count; i++) {
        wo_phrase_group *group = &stack->groups[group_of[i]];
        wo_phrase_hypothesis *hypothesis = &group->hypotheses[group->count++];
        *hypothesis = hypothesis_at(frontier, kept[i], arcs, states + i * frontier->state_size);
        arcs += hypothesis->arc_count;
    }
    return true;
}

void wo_phrase_frontier_clear(wo_phrase_frontier *frontier) {
    frontier->candidates.count = frontier->winners.count = frontier->states.count = 0;
    frontier->failed = false;
    wo_map_clear(&frontier->places);
}

void wo_phrase_frontier_free(wo_phrase_frontier *frontier) {
    free(frontier->candidates.items);
    free(frontier->winners.items);
    free(frontier->states.items);
    wo_map_free(&frontier->places);
}
