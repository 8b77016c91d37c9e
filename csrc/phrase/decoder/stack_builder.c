#include "phrase/decoder/stack_builder.h"

#include <math.h>
#include <stdlib.h>

#include "core/base/hash.h"

/* Hypotheses recombine when nothing that follows can tell them apart. They then agree in coverage,
 * last source span, forward reordering scores, position in the reference and feature state. */
static uint64_t recombination_key(const wo_phrase_stack_builder *builder,
                                  const wo_phrase_grid *grid, const wo_phrase_option *option,
                                  const char *state) {
    /* Nothing follows a complete translation, so they all recombine. */
    if (wo_phrase_is_complete(grid)) return 0;
    uint64_t key =
        grid->recombination_key + option->target->forward_key + (uint64_t)option->reference.end;
    uint64_t piece;
    for (size_t at = 0; at < builder->state_size; at += sizeof piece) {
        memcpy(&piece, state + at, sizeof piece);
        key = wo_hash_pair(key, piece);
    }
    return key;
}

/* Most states are 8 or 16 bytes, for which this loop is faster than a call to memcpy. */
static void copy_state(const wo_phrase_stack_builder *builder, char *copy, const char *state) {
    for (size_t at = 0; at < builder->state_size; at += 8) memcpy(copy + at, state + at, 8);
}

bool wo_phrase_stack_builder_add(wo_phrase_stack_builder *builder, const wo_phrase_grid *grid,
                                 wo_phrase_arc arc, const char *state) {
    uint32_t index = (uint32_t)builder->candidates.count;
    uint64_t key = recombination_key(builder, grid, arc.option, state);
    uint32_t *slot = wo_map_insert(&builder->winner_of_key, key, (uint32_t)builder->winners.count);
    builder->failed |= !slot || !WO_RESERVE(builder->candidates, 1) ||
                       !WO_RESERVE(builder->winners, 1) ||
                       !WO_RESERVE(builder->states, builder->state_size + 1);
    if (builder->failed) return false;
    wo_phrase_candidate *candidates = builder->candidates.items;
    wo_phrase_candidate *added = &candidates[index];
    *added = (wo_phrase_candidate){arc, grid, WO_ABSENT};
    if (*slot == builder->winners.count) {
        builder->candidates.count++;
        builder->winners.items[builder->winners.count++] = index;
        copy_state(builder, builder->states.items + builder->states.count, state);
        builder->states.count += builder->state_size;
        return true;
    }
    wo_phrase_candidate *winner = &candidates[builder->winners.items[*slot]];
    /* The winner stays at its index, so a better candidate changes places with it. */
    if (arc.score > winner->arc.score) {
        *added = *winner;
        *winner = (wo_phrase_candidate){arc, grid, added->loser};
    }
    if (builder->keeps_losers) {
        added->loser = winner->loser;
        winner->loser = index;
        builder->candidates.count++;
    }
    return false;
}

static const wo_phrase_candidate *winner_at(const wo_phrase_stack_builder *builder, size_t slot) {
    return &builder->candidates.items[builder->winners.items[slot]];
}

/* Applies histogram and threshold pruning. Stores the survivors' indexes of `winners` in `kept`,
 * and returns how many there are. `ranked` is working space. */
static size_t prune(const wo_phrase_stack_builder *builder, size_t size, float beam,
                    wo_ranked *ranked, uint32_t *kept) {
    size_t count = builder->winners.count, heap_size = 0, survivors = 0;
    float best = -INFINITY;
    for (size_t slot = 0; slot < count; slot++) {
        const wo_phrase_candidate *winner = winner_at(builder, slot);
        float total = winner->arc.score + (float)winner->grid->future_cost;
        if (total > best) best = total;
        ranked[slot] = wo_rank(total, slot);
        if (count > size) wo_heap_push(ranked, &heap_size, ranked[slot]);
    }
    for (size_t i = 0; i < count && i < size; i++) {
        wo_ranked next = count > size ? wo_heap_pop(ranked, &heap_size) : ranked[i];
        if (!(wo_ranked_score(next) < best - beam)) kept[survivors++] = wo_ranked_item(next);
    }
    return survivors;
}

/* Returns an empty group for the coverage that results from translating the grid's span. */
static wo_phrase_coverage_group group_after(const wo_phrase_grid *grid, wo_arena *arena) {
    const wo_phrase_coverage_group *from = grid->from;
    wo_phrase_span *gaps = WO_TAKE(arena, wo_phrase_span, from->gap_count + 1);
    wo_phrase_span span = grid->span;
    size_t count = 0;
    for (size_t i = 0; gaps && i < from->gap_count; i++) {
        wo_phrase_span gap = from->gaps[i];
        if (gap.begin < span.begin)
            gaps[count++] =
                (wo_phrase_span){gap.begin, gap.end < span.begin ? gap.end : span.begin};
        if (gap.end > span.end)
            gaps[count++] = (wo_phrase_span){gap.begin > span.end ? gap.begin : span.end, gap.end};
    }
    return (wo_phrase_coverage_group){gaps, count, grid->coverage_key,
                                      .future_cost = grid->future_cost};
}

/* Makes a group for each coverage among the survivors, and counts its members. `group_of` gets the
 * index of each survivor's group. */
static bool form_groups(wo_phrase_stack_builder *builder, const uint32_t *kept, size_t count,
                        wo_phrase_stack *stack, uint32_t *group_of, wo_arena *arena) {
    /* Recombination is over, so its map is free to be used again. */
    wo_map *group_of_key = &builder->winner_of_key;
    wo_map_clear(group_of_key);
    for (size_t i = 0; i < count; i++) {
        const wo_phrase_grid *grid = winner_at(builder, kept[i])->grid;
        uint32_t *index = wo_map_insert(group_of_key, grid->coverage_key, (uint32_t)stack->count);
        if (!index) return false;
        if (*index == stack->count) stack->groups[stack->count++] = group_after(grid, arena);
        group_of[i] = *index;
        stack->groups[*index].count++;
    }
    return !arena->failed;
}

/* Makes a hypothesis of a winner. Its arc and those of its losers are copied to `arcs`, and its
 * feature state to `state`. */
static wo_phrase_hypothesis hypothesis_at(const wo_phrase_stack_builder *builder, size_t slot,
                                          wo_phrase_arc *arcs, char *state) {
    const wo_phrase_candidate *candidate = winner_at(builder, slot);
    const wo_phrase_option *option = candidate->arc.option;
    wo_phrase_hypothesis hypothesis = {candidate->arc.score, option->source,
                                       .reference_end = option->reference.end, .state = state,
                                       .arcs = arcs};
    memcpy(hypothesis.forward, option->target->weighted_orientations.forward,
           sizeof hypothesis.forward);
    copy_state(builder, state, builder->states.items + slot * builder->state_size);
    for (;; candidate = &builder->candidates.items[candidate->loser]) {
        arcs[hypothesis.arc_count++] = candidate->arc;
        if (candidate->loser == WO_ABSENT) return hypothesis;
    }
}

static size_t count_arcs(const wo_phrase_stack_builder *builder, const uint32_t *kept,
                         size_t count) {
    if (count == builder->winners.count) return builder->candidates.count;
    size_t arcs = 0;
    for (size_t i = 0; i < count; i++)
        for (uint32_t at = builder->winners.items[kept[i]]; at != WO_ABSENT;
             at = builder->candidates.items[at].loser)
            arcs++;
    return arcs;
}

bool wo_phrase_stack_builder_close(wo_phrase_stack_builder *builder, size_t size, float beam,
                                   wo_phrase_stack *stack, wo_arena *arena, wo_arena *scratch) {
    size_t winners = builder->winners.count;
    wo_ranked *ranked = WO_TAKE(scratch, wo_ranked, winners);
    uint32_t *kept = WO_TAKE(scratch, uint32_t, winners);
    uint32_t *group_of = WO_TAKE(scratch, uint32_t, winners);
    wo_phrase_stack formed = {WO_TAKE(scratch, wo_phrase_coverage_group, winners), 0};
    if (builder->failed || scratch->failed) return false;
    size_t count = prune(builder, size, beam, ranked, kept);
    if (!form_groups(builder, kept, count, &formed, group_of, arena)) return false;

    *stack =
        (wo_phrase_stack){WO_TAKE(arena, wo_phrase_coverage_group, formed.count), formed.count};
    wo_phrase_hypothesis *hypotheses = WO_TAKE(arena, wo_phrase_hypothesis, count);
    wo_phrase_arc *arcs = WO_TAKE(arena, wo_phrase_arc, count_arcs(builder, kept, count));
    char *states = wo_arena_take(arena, count, builder->state_size);
    if (arena->failed) return false;
    for (size_t g = 0; g < formed.count; g++) {
        stack->groups[g] = formed.groups[g];
        stack->groups[g].hypotheses = hypotheses;
        stack->groups[g].count = 0;
        hypotheses += formed.groups[g].count;
    }
    for (size_t i = 0; i < count; i++) {
        wo_phrase_coverage_group *group = &stack->groups[group_of[i]];
        wo_phrase_hypothesis *hypothesis = &group->hypotheses[group->count++];
        *hypothesis = hypothesis_at(builder, kept[i], arcs, states + i * builder->state_size);
        arcs += hypothesis->arc_count;
    }
    return true;
}

void wo_phrase_stack_builder_clear(wo_phrase_stack_builder *builder) {
    builder->candidates.count = builder->winners.count = builder->states.count = 0;
    builder->failed = false;
    wo_map_clear(&builder->winner_of_key);
}

void wo_phrase_stack_builder_free(wo_phrase_stack_builder *builder) {
    free(builder->candidates.items);
    free(builder->winners.items);
    free(builder->states.items);
    wo_map_free(&builder->winner_of_key);
}
