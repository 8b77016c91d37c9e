/* Stack search: every hypothesis is tried with every option.
 *
 * The queue holds the best scores of as many distinct hypotheses as the stack can keep, so its
 * worst is a bar that any survivor must clear. A language model can only lower a score, so most
 * extensions fail the bar before it is asked. */
#include <math.h>

#include "phrase/decoder/search.h"

typedef struct filler {
    wo_phrase_search *search;
    char *state;
    float bar, beam;
    float lm_ceiling; /* the most that the language models can add */
} filler;

static bool raise_bar(filler *in, float total) {
    wo_phrase_search *search = in->search;
    if (!WO_RESERVE(search->queue, 1)) return false;
    wo_heap_push(search->queue.items, &search->queue.count, wo_rank(-total, 0));
    if (search->queue.count <= search->system->stack_size) return true;
    float worst = -wo_ranked_score(wo_heap_pop(search->queue.items, &search->queue.count));
    if (worst > in->bar) in->bar = worst;
    return true;
}

static bool fits_reference(const wo_phrase_search *search, const wo_phrase_grid *grid,
                           wo_phrase_row row, const wo_phrase_option *option) {
    return option->reference.begin == row.hypothesis->reference_end &&
           (!wo_phrase_is_complete(grid) ||
            (size_t)option->reference.end == search->reference->length);
}

static bool extend_row(filler *in, const wo_phrase_grid *grid, wo_phrase_row row) {
    wo_phrase_search *search = in->search;
    float future = (float)grid->future;
    char *state = in->state;
    for (size_t i = 0; i < grid->options.count; i++) {
        const wo_phrase_option *option = &grid->options.items[i];
        if (search->reference && !fits_reference(search, grid, row, option)) continue;
        float score = wo_phrase_extend_features(search, row, option, state);
        if (score + future + in->lm_ceiling < in->bar) continue;
        score += wo_phrase_extend_lms(search, grid, row, option, state);
        float total = score + future;
        if (total < in->bar) continue;
        if (total - in->beam > in->bar) in->bar = total - in->beam;
        if (wo_phrase_frontier_add(&search->frontier, grid,
                                   (wo_phrase_arc){row.hypothesis, option, score}, state) &&
            !raise_bar(in, total))
            return false;
    }
    return true;
}

bool wo_phrase_fill_exhaustively(wo_phrase_search *search, float beam) {
    char *state = wo_arena_take(&search->scratch, 1, search->frontier.state_size);
    if (!state) return false;
    filler in = {search, state, .bar = -INFINITY, .beam = beam};
    for (size_t i = 0; i < search->system->lm_count; i++)
        if (search->lm_weights[i] < 0) in.lm_ceiling = INFINITY;
    search->queue.count = 0;
    for (size_t g = 0; g < search->grids.count; g++) {
        const wo_phrase_grid *grid = &search->grids.items[g];
        for (size_t i = 0; i < grid->from->count; i++) {
            wo_phrase_hypothesis *hypothesis = &grid->from->hypotheses[i];
            if (wo_phrase_may_jump(search, hypothesis->last, grid->span) &&
                !extend_row(&in, grid, wo_phrase_row_of(search, grid, hypothesis)))
                return false;
        }
    }
    return true;
}
