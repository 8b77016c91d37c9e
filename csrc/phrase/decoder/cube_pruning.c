/* Cube pruning (Huang and Chiang, 2007): the best corner of every grid goes into one queue, and
 * taking a cell out puts its two neighbours in. The cells are those that Moses takes. */
#include "core/base/simd.h"
#include "phrase/decoder/rows.h"
#include "phrase/decoder/search.h"

/* How much of a grid has been explored. */
typedef struct wo_phrase_cube {
    const wo_phrase_grid *grid;
    float future_cost;
    uint32_t row_count, words_per_row;
    float *priorities;   /* of the hypotheses that are not yet rows, or NULL if none is left */
    wo_phrase_row *rows; /* best first; NULL until the corner is popped */
    uint64_t *seen;      /* a bit for each cell that has been added, row by row */
} cube;

WO_INLINE bool reserve_cells(wo_phrase_search *search, size_t cells) {
    return WO_RESERVE(search->cells, cells) && WO_RESERVE(search->queue, cells) &&
           WO_RESERVE(search->cell_states, cells * search->builder.state_size + 1);
}

WO_INLINE float extend_lms(const wo_phrase_search *search, const wo_phrase_cell *cell,
                           uint64_t *state) {
    const wo_phrase_target *target = cell->option->target;
    float total = 0;
    for (size_t i = 0; i < search->system->lm_count; i++) {
        const wo_lm *lm = search->system->lms[i];
        const wo_lm_history *history = &cell->row.hypothesis->histories[i];
        const wo_lm_step *steps = target->lm_steps + i * target->length;
        wo_lm_state next = history->contexts[0];
        float score = 0;
        if (target->length) {
            score = wo_lm_score_after(lm, history, steps->word, &next);
            score += wo_lm_score_rest(lm, steps, target->length, &next);
        }
        if (wo_phrase_is_complete(cell->cube->grid)) score += wo_lm_score(lm, &next, lm->end);
        /* The next stack will want this context for its histories. */
        __builtin_prefetch(&lm->contexts[next]);
        state[i] = next;
        total += search->lm_weights[i] * (score * WO_LN_10);
    }
    return total;
}

/* Scores a cell, and returns its rank in the queue, which counts its future cost. */
static wo_ranked score_cell(wo_phrase_search *search, size_t index) {
    wo_phrase_cell *cell = &search->cells.items[index];
    char *state = search->cell_states.items + index * search->builder.state_size;
    cell->score = wo_phrase_extend_features(search, cell->row, cell->option, state) +
                  extend_lms(search, cell, (uint64_t *)state);
    return wo_rank(cell->score + cell->cube->future_cost, index);
}

WO_INLINE bool take_row(const wo_phrase_search *search, cube *explored, wo_phrase_row *row) {
    const wo_phrase_coverage_group *from = explored->grid->from;
    uint32_t best = wo_phrase_take_best_row(explored->priorities, from->count);
    if (best == WO_ABSENT)
        explored->priorities = NULL;
    else
        *row = wo_phrase_row_of(search, explored->grid, &from->hypotheses[best]);
    return best != WO_ABSENT;
}

/* Adds the unscored cell of a grid's best hypothesis and best option, if any hypothesis can reach
 * its span. Returns false when memory runs out. */
static bool add_corner(wo_phrase_search *search, const wo_phrase_grid *grid, cube *explored) {
    size_t lanes = wo_phrase_block_count(grid->from->count) * WO_QUAD;
    *explored = (cube){grid, (float)grid->future_cost,
                       .priorities = WO_TAKE(&search->scratch, float, lanes)};
    if (!explored->priorities) return false;
    wo_phrase_score_rows(search->system, grid, explored->priorities);
    wo_phrase_row row;
    if (!take_row(search, explored, &row)) return true;
    search->cells.items[search->cells.count++] =
        (wo_phrase_cell){row, grid->options.items, .cube = explored};
    return true;
}

/* Prepares a grid whose corner has been popped. Returns false when memory runs out. */
static bool open_grid(wo_phrase_search *search, cube *explored, wo_phrase_row first) {
    size_t rows = explored->grid->from->count;
    explored->words_per_row = (uint32_t)(explored->grid->options.count + 63) / 64;
    explored->rows = WO_TAKE(&search->scratch, wo_phrase_row, rows);
    explored->seen = WO_TAKE_ZEROED(&search->scratch, uint64_t, rows * explored->words_per_row);
    if (search->scratch.failed) return false;
    explored->rows[explored->row_count++] = first;
    return true;
}

WO_INLINE bool has_row(const wo_phrase_search *search, cube *explored, uint32_t row) {
    if (row == explored->row_count && explored->priorities)
        explored->row_count += take_row(search, explored, &explored->rows[row]);
    return row < explored->row_count;
}

/* Adds an unscored cell, unless it has been added already. */
WO_INLINE void add_cell(wo_phrase_search *search, cube *explored, uint32_t row, uint32_t column) {
    uint64_t *seen = &explored->seen[(size_t)row * explored->words_per_row + column / 64];
    uint64_t bit = (uint64_t)1 << column % 64;
    if (*seen & bit) return;
    *seen |= bit;
    const wo_phrase_option *option = &explored->grid->options.items[column];
    search->cells.items[search->cells.count++] =
        (wo_phrase_cell){explored->rows[row], option, explored, row, .column = column};
}

/* Moves a cell to the stack, and adds its neighbours unscored. Returns false when memory runs
 * out. */
WO_INLINE bool take_cell(wo_phrase_search *search, size_t index) {
    search->cell_states.count = search->cells.count * search->builder.state_size;
    if (!reserve_cells(search, 2)) return false;
    const wo_phrase_cell *cell = &search->cells.items[index];
    cube *explored = cell->cube;
    if (!explored->rows && !open_grid(search, explored, cell->row)) return false;
    if (cell->column + 1 < explored->grid->options.count)
        add_cell(search, explored, cell->row_rank, cell->column + 1);
    if (has_row(search, explored, cell->row_rank + 1))
        add_cell(search, explored, cell->row_rank + 1, cell->column);
    wo_phrase_arc arc = {cell->row.hypothesis, cell->option, cell->score};
    wo_phrase_stack_builder_add(&search->builder, explored->grid, arc,
                                search->cell_states.items + index * search->builder.state_size);
    return true;
}

/* Scores and queues the cells from `first` onwards, then removes and returns the best in the queue,
 * or 0 if it is empty. The best is often one of the new cells, which then never enters the heap. */
WO_INLINE wo_ranked next_cell(wo_phrase_search *search, size_t first) {
    wo_ranked *heap = search->queue.items, best = 0;
    for (size_t i = first; i < search->cells.count; i++) {
        wo_ranked rank = score_cell(search, i);
        if (best) wo_heap_push(heap, &search->queue.count, rank < best ? rank : best);
        best = rank < best ? best : rank;
    }
    if (!search->queue.count || best > heap[0]) return best;
    return best ? wo_heap_replace(heap, search->queue.count, best)
                : wo_heap_pop(heap, &search->queue.count);
}

bool wo_phrase_fill_by_cube_pruning(wo_phrase_search *search) {
    search->cells.count = search->cell_states.count = search->queue.count = 0;
    cube *cubes = WO_TAKE(&search->scratch, cube, search->grids.count);
    if (!cubes || !reserve_cells(search, search->grids.count)) return false;
    for (size_t g = 0; g < search->grids.count; g++)
        if (!add_corner(search, &search->grids.items[g], &cubes[g])) return false;
    for (size_t pops = 0, first_new = 0; pops < search->system->pop_limit; pops++) {
        wo_ranked best = next_cell(search, first_new);
        if (!best) break;
        first_new = search->cells.count;
        if (!take_cell(search, wo_ranked_item(best))) return false;
    }
    return true;
}
