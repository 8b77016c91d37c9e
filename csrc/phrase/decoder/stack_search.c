/* Stack search: every hypothesis is tried with every option.
 *
 * The queue holds the best scores of as many distinct hypotheses as the stack can keep, so its
 * worst is a threshold that any survivor must reach. A language model can only lower a score, so
 * most extensions are discarded before it is consulted. */
#include <math.h>

#include "phrase/decoder/search.h"

typedef struct stack_search {
    wo_phrase_search *search;
    char *state;
    float threshold, beam;
    float lm_upper_bound; /* the most that the language models can add */
} stack_search;

/* Records the `total` score of a new hypothesis. Once the stack is full, the threshold rises to the
 * score that has just been pushed out. Scores are negated so that the heap pops the worst. */
static bool raise_threshold(stack_search *fill, float total) {
    wo_phrase_search *search = fill->search;
    if (!WO_RESERVE(search->queue, 1)) return false;
    wo_heap_push(search->queue.items, &search->queue.count, wo_rank(-total, 0));
    if (search->queue.count <= search->system->stack_size) return true;
    float worst = -wo_ranked_score(wo_heap_pop(search->queue.items, &search->queue.count));
    if (worst > fill->threshold) fill->threshold = worst;
    return true;
}

/* Returns whether the option continues the reference from where the row's hypothesis stopped, and
 * reaches its end if it completes the translation. */
static bool fits_reference(const wo_phrase_search *search, const wo_phrase_grid *grid,
                           wo_phrase_row row, const wo_phrase_option *option) {
    return option->reference.begin == row.hypothesis->reference_end &&
           (!wo_phrase_is_complete(grid) ||
            (size_t)option->reference.end == search->reference->length);
}

static bool extend_row(stack_search *fill, const wo_phrase_grid *grid, wo_phrase_row row) {
    wo_phrase_search *search = fill->search;
    float future_cost = (float)grid->future_cost;
    char *state = fill->state;
    for (size_t i = 0; i < grid->options.count; i++) {
        const wo_phrase_option *option = &grid->options.items[i];
        if (search->reference && !fits_reference(search, grid, row, option)) continue;
        float score = wo_phrase_extend_features(search, row, option, state);
        if (score + future_cost + fill->lm_upper_bound < fill->threshold) continue;
        score += wo_phrase_extend_lms(search, grid, row, option, state);
        float total = score + future_cost;
        if (total < fill->threshold) continue;
        if (total - fill->beam > fill->threshold) fill->threshold = total - fill->beam;
        wo_phrase_arc arc = {row.hypothesis, option, score};
        bool is_new = wo_phrase_stack_builder_add(&search->builder, grid, arc, state);
        if (is_new && !raise_threshold(fill, total)) return false;
    }
    return true;
}

bool wo_phrase_fill_exhaustively(wo_phrase_search *search, float beam) {
    char *state = wo_arena_take(&search->scratch, 1, search->builder.state_size);
    if (!state) return false;
    stack_search fill = {search, state, .threshold = -INFINITY, .beam = beam};
    for (size_t i = 0; i < search->system->lm_count; i++)
        if (search->lm_weights[i] < 0) fill.lm_upper_bound = INFINITY;
    search->queue.count = 0;
    for (size_t g = 0; g < search->grids.count; g++) {
        const wo_phrase_grid *grid = &search->grids.items[g];
        for (size_t i = 0; i < grid->from->count; i++) {
            wo_phrase_hypothesis *hypothesis = &grid->from->hypotheses[i];
            if (wo_phrase_within_distortion_limit(search, hypothesis->last, grid->span) &&
                !extend_row(&fill, grid, wo_phrase_row_of(search, grid, hypothesis)))
                return false;
        }
    }
    return true;
}
