/* The outer loop of the search, which fills the stacks in order of the number of words covered. */
#include "phrase/decoder/search.h"

#include <math.h>
#include <stdlib.h>

#include "core/base/hash.h"
#include "core/formats/sentence.h"
#include "phrase/decoder/rows.h"

wo_phrase_search *wo_phrase_search_new(const wo_phrase_system *system) {
    wo_phrase_search *search = calloc(1, sizeof *search);
    if (!search) return NULL;
    search->system = search->cache.system = system;
    search->lm_weights = system->weights + wo_phrase_lm_column(system);
    search->feature_weights = system->weights + wo_phrase_feature_column(system);
    search->finder.arena = &search->arena;
    return search;
}

void wo_phrase_search_free(wo_phrase_search *search) {
    if (!search) return;
    wo_phrase_end_options(&search->options);
    wo_arena_free(&search->arena);
    wo_arena_free(&search->scratch);
    wo_phrase_stack_builder_free(&search->builder);
    wo_phrase_free_targets(&search->cache);
    wo_map_free(&search->finder.texts);
    free(search->grids.items);
    free(search->cells.items);
    free(search->cell_states.items);
    free(search->queue.items);
    free(search);
}

/* The keys of adjoining spans add up to the key of their union. So a coverage key is the sum of its
 * gaps' keys, and translating a span subtracts that span's key. */
static uint64_t span_key(wo_phrase_span span) {
    return wo_scramble((uint64_t)span.end) - wo_scramble((uint64_t)span.begin);
}

/* Adds the grid that extends a group by `span`, which lies within `gap`. It is left out if the span
 * has no options, or if the words that would remain cannot be translated. */
static bool add_grid(wo_phrase_search *search, const wo_phrase_coverage_group *from,
                     wo_phrase_span gap, wo_phrase_span span) {
    const wo_phrase_options *options = &search->options;
    wo_phrase_grid grid = {from, *wo_phrase_options_of(options, span), span,
                           .coverage_key = from->coverage_key - span_key(span)};
    if (!grid.options.count) return true;
    grid.future_cost = from->future_cost - *wo_phrase_future_cost_of(options, gap) +
                       *wo_phrase_future_cost_of(options, (wo_phrase_span){gap.begin, span.begin}) +
                       *wo_phrase_future_cost_of(options, (wo_phrase_span){span.end, gap.end});
    if (grid.future_cost == -INFINITY) return true;
    /* Where the phrase began matters only if the next one could swap with it. */
    bool may_swap = search->system->reordering && span.begin > gap.begin;
    uint64_t last_span = (uint64_t)span.end << 32 | may_swap * span.begin;
    grid.recombination_key = wo_hash_pair(grid.coverage_key, last_span);
    return WO_PUSH(search->grids, grid);
}

/* Adds a grid for each uncovered span of `length` words. As in Moses, a phrase that leaves the
 * first gap behind must end near enough to jump back to it within the distortion limit. */
static bool add_grids(wo_phrase_search *search, const wo_phrase_coverage_group *from,
                      int32_t length) {
    int32_t first_gap = from->gaps[0].begin;
    for (size_t g = 0; g < from->gap_count; g++) {
        wo_phrase_span gap = from->gaps[g];
        for (wo_phrase_span span = {gap.begin, gap.begin + length}; span.end <= gap.end;
             span.begin++, span.end++) {
            if (span.begin != first_gap &&
                !wo_phrase_within_distortion_limit(search, span,
                                                   (wo_phrase_span){first_gap, first_gap + 1}))
                return true;
            if (!add_grid(search, from, gap, span)) return false;
        }
    }
    return true;
}

static bool fill_stack(wo_phrase_search *search, size_t covered) {
    const wo_phrase_system *system = search->system;
    search->grids.count = 0;
    wo_arena_reset(&search->scratch);
    wo_phrase_stack_builder_clear(&search->builder);
    for (size_t length = 1; length <= covered && length <= search->options.longest; length++) {
        const wo_phrase_stack *stack = &search->stacks[covered - length];
        for (size_t g = 0; g < stack->count; g++)
            if (!add_grids(search, &stack->groups[g], (int32_t)length)) return false;
    }
    /* Forced decoding does not prune by a beam or use cube pruning, because few extensions fit the
     * reference and the best of those may lead nowhere. */
    float beam = search->reference ? INFINITY : system->beam;
    bool filled =
        system->cube_pruning && !search->reference
            ? wo_phrase_prepare_rows(system, &search->stacks[covered - 1], &search->arena) &&
                  wo_phrase_fill_by_cube_pruning(search)
            : wo_phrase_fill_exhaustively(search, beam);
    return filled && wo_phrase_stack_builder_close(&search->builder, system->stack_size, beam,
                                                   &search->stacks[covered], &search->arena,
                                                   &search->scratch);
}

/* Finds the size of a hypothesis's state, and where each feature's part of it starts. */
static bool lay_out_states(wo_phrase_search *search) {
    const wo_phrase_options *options = &search->options;
    search->state_offsets = WO_TAKE(&search->arena, size_t, options->context_count);
    if (!search->state_offsets) return false;
    size_t size = search->system->lm_count * sizeof(uint64_t);
    for (size_t f = 0; f < options->context_count; f++) {
        search->state_offsets[f] = size;
        size += wo_feature_state_size(options->contexts[f]);
    }
    search->builder.state_size = size;
    return true;
}

/* Allocates the stacks, and puts the hypothesis that has translated nothing in the first. */
static bool add_empty_hypothesis(wo_phrase_search *search) {
    wo_arena *arena = &search->arena;
    search->stacks = WO_TAKE(arena, wo_phrase_stack, search->options.length + 1);
    wo_phrase_coverage_group *group = WO_TAKE(arena, wo_phrase_coverage_group, 1);
    wo_phrase_span *whole = WO_TAKE(arena, wo_phrase_span, 1);
    wo_phrase_hypothesis *empty = WO_TAKE(arena, wo_phrase_hypothesis, 1);
    uint64_t *state = wo_arena_zeroed(arena, 1, search->builder.state_size);
    if (arena->failed) return false;
    for (size_t i = 0; i < search->system->lm_count; i++) state[i] = search->system->lms[i]->begin;
    *empty = (wo_phrase_hypothesis){.state = (char *)state};
    *whole = (wo_phrase_span){0, (int32_t)search->options.length};
    *group = (wo_phrase_coverage_group){.gaps = whole,
                                        .gap_count = 1,
                                        .coverage_key = span_key(*whole),
                                        .future_cost =
                                            *wo_phrase_future_cost_of(&search->options, *whole),
                                        .hypotheses = empty,
                                        .count = 1};
    bool translatable = group->future_cost > -INFINITY;
    search->stacks[0] = (wo_phrase_stack){group, translatable ? 1 : 0};
    return true;
}

static wo_status find_goal(wo_phrase_search *search, const wo_sentence *sentence,
                           const wo_sentence *reference, wo_phrase_listing listing,
                           wo_error *error) {
    WO_TRY(wo_check_length(sentence->length, error));
    if (reference && !sentence->length && reference->length) return WO_OK;
    wo_phrase_end_options(&search->options);
    wo_arena_reset(&search->arena);
    wo_phrase_trim_targets(&search->cache);
    wo_map_clear(&search->finder.texts);
    search->reference = reference;
    search->builder.keeps_losers = listing != WO_PHRASE_LIST_BEST;
    search->finder.distinct = listing == WO_PHRASE_LIST_DISTINCT;
    WO_TRY(wo_phrase_collect_options(&search->options, &search->cache, sentence, reference,
                                     &search->arena, error));
    if (!lay_out_states(search) || !add_empty_hypothesis(search)) return wo_no_memory(error);
    for (size_t covered = 1; covered <= sentence->length; covered++)
        if (!fill_stack(search, covered)) return wo_no_memory(error);
    const wo_phrase_stack *last = &search->stacks[sentence->length];
    search->goal = last->count ? last->groups->hypotheses : NULL;
    if (search->goal || reference) return WO_OK;
    return wo_fail(error, WO_BAD_INPUT, "the scores overflow; use smaller weights");
}

static wo_status check_files(const wo_phrase_system *system, wo_error *error) {
    WO_TRY(wo_mapped_status(system->table->file, error));
    if (system->reordering) WO_TRY(wo_mapped_status(system->reordering->file, error));
    for (size_t i = 0; i < system->lm_count; i++)
        WO_TRY(wo_mapped_status(system->lms[i]->file, error));
    return WO_OK;
}

wo_status wo_phrase_decode(wo_phrase_search *search, const wo_sentence *sentence,
                           const wo_sentence *reference, wo_phrase_listing listing,
                           wo_error *error) {
    search->goal = NULL;
    search->latest = NULL;
    /* Reading a file that has been cut short since the last sentence would kill the process. */
    WO_TRY(check_files(search->system, error));
    wo_status status = find_goal(search, sentence, reference, listing, error);
    /* The search takes a damaged block for an empty one, so its result is then thrown away. */
    wo_status damage = check_files(search->system, error);
    if (damage) search->goal = NULL;
    return damage ? damage : status;
}
