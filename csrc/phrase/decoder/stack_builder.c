#include "phrase/decoder/stack_builder.h"

#include <math.h>
#include <stdlib.h>

#include "core/base/hash.h"

/* The hash table is kept this sparse so that a probe seldom meets another key. */
enum { SLOTS_PER_WINNER = 8 };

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

static inline uint32_t *slot_of(const wo_phrase_stack_builder *builder, uint64_t key) {
    for (size_t at = key;; at++) {
        uint32_t *slot = &builder->slots[at & (builder->slot_count - 1)];
        if (!*slot || builder->winners.items[*slot - 1].key == key) return slot;
    }
}

/* Doubles the hash table, and makes room for as many winners as it will then hold. */
static bool grow(wo_phrase_stack_builder *builder) {
    size_t slot_count = builder->slot_count ? 2 * builder->slot_count : 2 * SLOTS_PER_WINNER;
    uint32_t *slots = calloc(slot_count, sizeof *slots);
    if (!slots || !WO_RESERVE(builder->winners, slot_count / SLOTS_PER_WINNER)) {
        free(slots);
        return false;
    }
    free(builder->slots);
    builder->slots = slots;
    builder->slot_count = slot_count;
    for (uint32_t i = 0; i < builder->winners.count; i++)
        *slot_of(builder, builder->winners.items[i].key) = i + 1;
    return true;
}

bool wo_phrase_stack_builder_add(wo_phrase_stack_builder *builder, const wo_phrase_grid *grid,
                                 wo_phrase_arc arc, const char *state) {
    if ((builder->winners.count * SLOTS_PER_WINNER == builder->slot_count && !grow(builder)) ||
        !WO_RESERVE(builder->states, builder->state_size + 1)) {
        builder->failed = true;
        return false;
    }
    wo_phrase_candidate added = {arc, grid, recombination_key(builder, grid, arc.option, state),
                                 WO_ABSENT};
    uint32_t *slot = slot_of(builder, added.key);
    if (!*slot) {
        builder->winners.items[builder->winners.count++] = added;
        *slot = (uint32_t)builder->winners.count;
        copy_state(builder, builder->states.items + builder->states.count, state);
        builder->states.count += builder->state_size;
        return true;
    }
    wo_phrase_candidate *winner = &builder->winners.items[*slot - 1];
    bool wins = arc.score > winner->arc.score;
    added.loser = winner->loser;
    if (builder->keeps_losers && !WO_PUSH(builder->losers, wins ? *winner : added))
        builder->failed = true;
    if (wins) *winner = added;
    if (builder->keeps_losers) winner->loser = (uint32_t)builder->losers.count - 1;
    return false;
}

/* Applies histogram and threshold pruning. Stores the survivors' indexes of `winners` in `kept`,
 * and returns how many there are. `ranked` is working space. */
static size_t prune(const wo_phrase_stack_builder *builder, size_t size, float beam,
                    wo_ranked *ranked, uint32_t *kept) {
    size_t count = builder->winners.count, heap_size = 0, survivors = 0;
    float best = -INFINITY;
    for (size_t slot = 0; slot < count; slot++) {
        const wo_phrase_candidate *winner = &builder->winners.items[slot];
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
    wo_map_clear(&builder->group_of_key);
    for (size_t i = 0; i < count; i++) {
        const wo_phrase_grid *grid = builder->winners.items[kept[i]].grid;
        uint32_t index = wo_map_get(&builder->group_of_key, grid->coverage_key);
        if (index == WO_ABSENT) {
            index = (uint32_t)stack->count++;
            stack->groups[index] = group_after(grid, arena);
            if (!wo_map_insert(&builder->group_of_key, grid->coverage_key, index)) return false;
        }
        group_of[i] = index;
        stack->groups[index].count++;
    }
    return !arena->failed;
}

/* Makes a hypothesis of a winner. Its arc and those of its losers are copied to `arcs`, and its
 * feature state to `state`. */
static wo_phrase_hypothesis hypothesis_at(const wo_phrase_stack_builder *builder, size_t slot,
                                          wo_phrase_arc *arcs, char *state) {
    const wo_phrase_candidate *candidate = &builder->winners.items[slot];
    const wo_phrase_option *option = candidate->arc.option;
    wo_phrase_hypothesis hypothesis = {candidate->arc.score, option->source,
                                       .reference_end = option->reference.end, .state = state,
                                       .arcs = arcs};
    memcpy(hypothesis.forward, option->target->weighted_orientations.forward,
           sizeof hypothesis.forward);
    copy_state(builder, state, builder->states.items + slot * builder->state_size);
    for (;; candidate = &builder->losers.items[candidate->loser]) {
        arcs[hypothesis.arc_count++] = candidate->arc;
        if (candidate->loser == WO_ABSENT) return hypothesis;
    }
}

static size_t count_arcs(const wo_phrase_stack_builder *builder, const uint32_t *kept,
                         size_t count) {
    if (count == builder->winners.count) return count + builder->losers.count;
    size_t arcs = count;
    for (size_t i = 0; i < count; i++)
        for (uint32_t at = builder->winners.items[kept[i]].loser; at != WO_ABSENT;
             at = builder->losers.items[at].loser)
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
    builder->losers.count = builder->winners.count = builder->states.count = 0;
    builder->failed = false;
    if (builder->slots) memset(builder->slots, 0, builder->slot_count * sizeof *builder->slots);
}

void wo_phrase_stack_builder_free(wo_phrase_stack_builder *builder) {
    free(builder->losers.items);
    free(builder->winners.items);
    free(builder->states.items);
    free(builder->slots);
    wo_map_free(&builder->group_of_key);
}
