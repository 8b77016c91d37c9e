/* Cube pruning (Huang and Chiang, 2007): the best corner of every grid goes into one queue, and
 * taking a cell out puts its two neighbours in.
 *
 * Most grids never get past their corner, so a grid's rows are ranked only when it does, and then
 * one at a time. They are ranked as in Moses, so that both decoders take the same cells. What
 * remains is waiting for the language model's memory, so that is asked for ahead of need. */
#include "phrase/decoder/search.h"

typedef struct open_grid {
    wo_ranked *waiting; /* the rows not yet ranked */
    size_t waiting_count;
    wo_phrase_row *rows;
    size_t row_count;
    bool *seen; /* for each cell */
} open_grid;

static bool make_room(wo_phrase_search *search, size_t cells) {
    return WO_RESERVE(search->cells, cells) && WO_RESERVE(search->queue, cells) &&
           WO_RESERVE(search->cell_states, cells * search->frontier.state_size + 1);
}

static inline void prefetch(wo_phrase_search *search, wo_phrase_row row,
                            const wo_phrase_option *option) {
    if (!search->system->lm_count || !option->target->length) return;
    wo_lm_state state = wo_phrase_lm_state_at(row.hypothesis->state, 0);
    __builtin_prefetch(wo_phrase_memo_of(&search->cache, option->target->number, state));
    wo_lm_prefetch(search->system->lms[0], state, option->target->lm_steps->word);
}

/* Notes a cell for score_new_cells, by when the language model's entry should have arrived. */
static inline void add_cell(wo_phrase_search *search, wo_phrase_cell cell) {
    prefetch(search, cell.row, &search->grids.items[cell.grid].options.items[cell.column]);
    search->cells.items[search->cells.count++] = cell;
}

static void score_new_cells(wo_phrase_search *search, size_t first) {
    for (size_t i = first; i < search->cells.count; i++) {
        wo_phrase_cell *cell = &search->cells.items[i];
        const wo_phrase_grid *grid = &search->grids.items[cell->grid];
        const wo_phrase_option *option = &grid->options.items[cell->column];
        char *state = search->cell_states.items + search->cell_states.count;
        search->cell_states.count += search->frontier.state_size;
        cell->score = wo_phrase_extend_features(search, cell->row, option, state) +
                      wo_phrase_extend_lms(search, grid, cell->row, option, state);
        wo_heap_push(search->queue.items, &search->queue.count,
                     wo_rank(cell->score + (float)grid->future, i));
    }
}

/* 0 for a hypothesis that is too far away. */
static inline wo_ranked rank_row(const wo_phrase_search *search, const wo_phrase_grid *grid,
                                 size_t i) {
    const wo_phrase_hypothesis *hypothesis = &grid->from->hypotheses[i];
    float distortion = (float)(int32_t)wo_phrase_distortion_of(hypothesis->last, grid->span);
    wo_ranked rank = wo_rank(hypothesis->score - search->row_distortion_weight * distortion, i);
    return rank & -(wo_ranked)wo_phrase_may_jump(search, hypothesis->last, grid->span);
}

static wo_phrase_row ranked_row(const wo_phrase_search *search, const wo_phrase_grid *grid,
                                wo_ranked rank) {
    return wo_phrase_row_of(search, grid, &grid->from->hypotheses[wo_ranked_item(rank)]);
}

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
                          open_grid *open) {
    wo_ranked next = wo_heap_pop(open->waiting, &open->waiting_count);
    memset(open->seen + open->row_count * grid->options.count, 0, grid->options.count);
    open->rows[open->row_count++] = ranked_row(search, grid, next);
}

static bool open_up(wo_phrase_search *search, const wo_phrase_grid *grid, open_grid *open) {
    size_t count = grid->from->count;
    open->waiting = WO_TAKE(&search->scratch, wo_ranked, count);
    open->rows = WO_TAKE(&search->scratch, wo_phrase_row, count);
    open->seen = WO_TAKE(&search->scratch, bool, count * grid->options.count);
    if (search->scratch.failed) return false;
    for (size_t i = 0; i < count; i++) {
        wo_ranked rank = rank_row(search, grid, i);
        if (rank) wo_heap_push(open->waiting, &open->waiting_count, rank);
    }
    rank_next_row(search, grid, open);
    return true;
}

static inline void visit(wo_phrase_search *search, uint32_t index, open_grid *open, uint32_t row,
                         uint32_t column) {
    const wo_phrase_grid *grid = &search->grids.items[index];
    if (row == open->row_count && open->waiting_count) rank_next_row(search, grid, open);
    if (row == open->row_count || column == grid->options.count) return;
    bool *seen = &open->seen[row * grid->options.count + column];
    if (!*seen) add_cell(search, (wo_phrase_cell){open->rows[row], index, row, .column = column});
    *seen = true;
}

/* The head of the queue will most likely be taken next. */
static void prefetch_neighbours(wo_phrase_search *search, const open_grid *opened) {
    if (!search->queue.count) return;
    const wo_phrase_cell *cell = &search->cells.items[wo_ranked_item(search->queue.items[0])];
    const wo_phrase_grid *grid = &search->grids.items[cell->grid];
    const open_grid *open = &opened[cell->grid];
    const wo_phrase_option *option = &grid->options.items[cell->column];
    if (cell->column + 1 < grid->options.count) prefetch(search, cell->row, option + 1);
    if (cell->row_rank + 1 < open->row_count)
        prefetch(search, open->rows[cell->row_rank + 1], option);
    else if (open->waiting_count)
        prefetch(search, ranked_row(search, grid, open->waiting[0]), option);
}

static bool pop(wo_phrase_search *search, open_grid *opened) {
    size_t index = wo_ranked_item(wo_heap_pop(search->queue.items, &search->queue.count));
    wo_phrase_cell cell = search->cells.items[index];
    const wo_phrase_grid *grid = &search->grids.items[cell.grid];
    open_grid *open = &opened[cell.grid];
    if (!make_room(search, 2) || (!open->rows && !open_up(search, grid, open))) return false;
    size_t scored = search->cells.count;
    visit(search, cell.grid, open, cell.row_rank, cell.column + 1);
    visit(search, cell.grid, open, cell.row_rank + 1, cell.column);
    prefetch_neighbours(search, opened);
    wo_phrase_arc arc = {cell.row.hypothesis, &grid->options.items[cell.column], cell.score};
    wo_phrase_frontier_add(&search->frontier, grid, arc,
                           search->cell_states.items + index * search->frontier.state_size);
    score_new_cells(search, scored);
    return true;
}

bool wo_phrase_fill_by_cube_pruning(wo_phrase_search *search) {
    search->cells.count = search->cell_states.count = search->queue.count = 0;
    open_grid *opened = WO_TAKE_ZEROED(&search->scratch, open_grid, search->grids.count);
    if (!opened || !make_room(search, search->grids.count)) return false;
    for (uint32_t index = 0; index < search->grids.count; index++) add_corner(search, index);
    score_new_cells(search, 0);
    for (size_t pops = 0; pops < search->system->pop_limit && search->queue.count; pops++)
        if (!pop(search, opened)) return false;
    return true;
}
