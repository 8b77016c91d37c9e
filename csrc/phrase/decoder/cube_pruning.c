/* Cube pruning (Huang and Chiang, 2007): the best corner of every grid goes into one queue, and
 * taking a cell out puts its two neighbours in.
 *
 * Most grids never get past their corner, so a grid's rows are ranked only when it does, and then
 * one at a time. They are ranked as in Moses, so that both decoders take the same cells. Most of
 * the remaining time goes on cache misses in the language model, so its entries are prefetched. */
#include "phrase/decoder/search.h"

/* How much of a grid has been explored. It is all zeros until the grid's corner is popped. */
typedef struct grid_state {
    wo_ranked *unranked; /* a heap of the hypotheses that are not yet rows */
    size_t unranked_count;
    wo_phrase_row *rows; /* best first */
    size_t row_count;
    bool *seen; /* whether each cell has been added, row by row */
} grid_state;

static bool reserve_cells(wo_phrase_search *search, size_t cells) {
    return WO_RESERVE(search->cells, cells) && WO_RESERVE(search->queue, cells) &&
           WO_RESERVE(search->cell_states, cells * search->builder.state_size + 1);
}

/* Starts to fetch what the first language model will read when it scores this extension. */
static inline void prefetch_lm(wo_phrase_search *search, wo_phrase_row row,
                               const wo_phrase_option *option) {
    if (!search->system->lm_count || !option->target->length) return;
    wo_lm_state state = wo_phrase_lm_state_at(row.hypothesis->state, 0);
    __builtin_prefetch(wo_phrase_lm_cache_slot(&search->cache, option->target->number, state));
    wo_lm_prefetch(search->system->lms[0], state, option->target->lm_steps->word);
}

/* Adds a cell without scoring it. Scoring is left to score_new_cells, so that the language model's
 * entry has time to arrive in the processor's cache. */
static inline void add_cell(wo_phrase_search *search, wo_phrase_cell cell) {
    prefetch_lm(search, cell.row, &search->grids.items[cell.grid].options.items[cell.column]);
    search->cells.items[search->cells.count++] = cell;
}

/* Scores the cells from index `first` onwards, and queues each by its score plus its future
 * cost. */
static void score_new_cells(wo_phrase_search *search, size_t first) {
    for (size_t i = first; i < search->cells.count; i++) {
        wo_phrase_cell *cell = &search->cells.items[i];
        const wo_phrase_grid *grid = &search->grids.items[cell->grid];
        const wo_phrase_option *option = &grid->options.items[cell->column];
        char *state = search->cell_states.items + search->cell_states.count;
        search->cell_states.count += search->builder.state_size;
        cell->score = wo_phrase_extend_features(search, cell->row, option, state) +
                      wo_phrase_extend_lms(search, grid, cell->row, option, state);
        wo_heap_push(search->queue.items, &search->queue.count,
                     wo_rank(cell->score + (float)grid->future_cost, i));
    }
}

/* Returns the rank of hypothesis `i` among the grid's rows, or 0 if the jump from it to the grid's
 * span is over the distortion limit. */
static inline wo_ranked rank_row(const wo_phrase_search *search, const wo_phrase_grid *grid,
                                 size_t i) {
    const wo_phrase_hypothesis *hypothesis = &grid->from->hypotheses[i];
    float distortion = (float)(int32_t)wo_phrase_distortion_of(hypothesis->last, grid->span);
    wo_ranked rank = wo_rank(hypothesis->score - search->row_distortion_weight * distortion, i);
    bool allowed = wo_phrase_within_distortion_limit(search, hypothesis->last, grid->span);
    /* The mask is all ones or all zeros, which avoids an unpredictable branch. */
    return rank & -(wo_ranked)allowed;
}

static wo_phrase_row ranked_row(const wo_phrase_search *search, const wo_phrase_grid *grid,
                                wo_ranked rank) {
    return wo_phrase_row_of(search, grid, &grid->from->hypotheses[wo_ranked_item(rank)]);
}

/* Adds the cell of the grid's best hypothesis and best option, if any hypothesis can reach its
 * span. */
static void add_corner(wo_phrase_search *search, uint32_t index) {
    const wo_phrase_grid *grid = &search->grids.items[index];
    wo_ranked best = 0;
    for (size_t i = 0; i < grid->from->count; i++) {
        wo_ranked rank = rank_row(search, grid, i);
        best = rank > best ? rank : best;
    }
    if (best) add_cell(search, (wo_phrase_cell){ranked_row(search, grid, best), .grid = index});
}

static void rank_next_row(const wo_phrase_search *search, const wo_phrase_grid *grid,
                          grid_state *explored) {
    wo_ranked next = wo_heap_pop(explored->unranked, &explored->unranked_count);
    memset(explored->seen + explored->row_count * grid->options.count, 0, grid->options.count);
    explored->rows[explored->row_count++] = ranked_row(search, grid, next);
}

/* Prepares a grid whose corner has been popped. Returns false when memory runs out. */
static bool open_grid(wo_phrase_search *search, const wo_phrase_grid *grid, grid_state *explored) {
    size_t count = grid->from->count;
    explored->unranked = WO_TAKE(&search->scratch, wo_ranked, count);
    explored->rows = WO_TAKE(&search->scratch, wo_phrase_row, count);
    explored->seen = WO_TAKE(&search->scratch, bool, count * grid->options.count);
    if (search->scratch.failed) return false;
    for (size_t i = 0; i < count; i++) {
        wo_ranked rank = rank_row(search, grid, i);
        if (rank) wo_heap_push(explored->unranked, &explored->unranked_count, rank);
    }
    rank_next_row(search, grid, explored);
    return true;
}

/* Adds a cell of grid `index`, unless it lies outside the grid or has been added already. */
static inline void add_cell_if_new(wo_phrase_search *search, uint32_t index, grid_state *explored,
                                   uint32_t row, uint32_t column) {
    const wo_phrase_grid *grid = &search->grids.items[index];
    if (row == explored->row_count && explored->unranked_count)
        rank_next_row(search, grid, explored);
    if (row == explored->row_count || column == grid->options.count) return;
    bool *seen = &explored->seen[row * grid->options.count + column];
    if (!*seen)
        add_cell(search, (wo_phrase_cell){explored->rows[row], index, row, .column = column});
    *seen = true;
}

/* The cell at the head of the queue will most likely be popped next, so this prefetches the
 * language model's entries for its two neighbours. */
static void prefetch_neighbours(wo_phrase_search *search, const grid_state *grid_states) {
    if (!search->queue.count) return;
    const wo_phrase_cell *cell = &search->cells.items[wo_ranked_item(search->queue.items[0])];
    const wo_phrase_grid *grid = &search->grids.items[cell->grid];
    const grid_state *explored = &grid_states[cell->grid];
    const wo_phrase_option *option = &grid->options.items[cell->column];
    if (cell->column + 1 < grid->options.count) prefetch_lm(search, cell->row, option + 1);
    if (cell->row_rank + 1 < explored->row_count)
        prefetch_lm(search, explored->rows[cell->row_rank + 1], option);
    else if (explored->unranked_count)
        prefetch_lm(search, ranked_row(search, grid, explored->unranked[0]), option);
}

/* Moves the best queued cell to the stack, and queues its two neighbours. */
static bool pop_best_cell(wo_phrase_search *search, grid_state *grid_states) {
    size_t index = wo_ranked_item(wo_heap_pop(search->queue.items, &search->queue.count));
    wo_phrase_cell cell = search->cells.items[index];
    const wo_phrase_grid *grid = &search->grids.items[cell.grid];
    grid_state *explored = &grid_states[cell.grid];
    if (!reserve_cells(search, 2)) return false;
    if (!explored->rows && !open_grid(search, grid, explored)) return false;
    size_t first_new = search->cells.count;
    add_cell_if_new(search, cell.grid, explored, cell.row_rank, cell.column + 1);
    add_cell_if_new(search, cell.grid, explored, cell.row_rank + 1, cell.column);
    prefetch_neighbours(search, grid_states);
    wo_phrase_arc arc = {cell.row.hypothesis, &grid->options.items[cell.column], cell.score};
    wo_phrase_stack_builder_add(&search->builder, grid, arc,
                                search->cell_states.items + index * search->builder.state_size);
    score_new_cells(search, first_new);
    return true;
}

bool wo_phrase_fill_by_cube_pruning(wo_phrase_search *search) {
    search->cells.count = search->cell_states.count = search->queue.count = 0;
    grid_state *grid_states = WO_TAKE_ZEROED(&search->scratch, grid_state, search->grids.count);
    if (!grid_states || !reserve_cells(search, search->grids.count)) return false;
    for (uint32_t index = 0; index < search->grids.count; index++) add_corner(search, index);
    score_new_cells(search, 0);
    for (size_t pops = 0; pops < search->system->pop_limit && search->queue.count; pops++)
        if (!pop_best_cell(search, grid_states)) return false;
    return true;
}
