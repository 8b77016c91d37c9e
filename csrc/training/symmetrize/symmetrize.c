#include "training/symmetrize/symmetrize.h"

enum { FORWARD = 1, REVERSE = 2, CHOSEN = 4 };

/* Each cell holds the flags above for one pair of words. A word is linked once a chosen link has
 * it. */
typedef struct alignment_matrix {
    int32_t source_length, target_length;
    uint8_t *cells;
    bool *source_linked, *target_linked;
} alignment_matrix;

static uint8_t *cell(const alignment_matrix *matrix, int32_t source, int32_t target) {
    return &matrix->cells[target * matrix->source_length + source];
}

static wo_status read_direction(alignment_matrix *matrix, wo_link_reader *reader, uint8_t direction,
                                wo_error *error) {
    const wo_link *links;
    size_t count;
    WO_TRY(wo_read_links(reader, &links, &count, error));
    if (!links)
        return wo_fail(error, WO_BAD_INPUT,
                       "the aligner's links end early; free some space in TMPDIR and align again");
    WO_TRY(wo_check_links_read(reader, (size_t)matrix->source_length, (size_t)matrix->target_length,
                               error));
    for (size_t k = 0; k < count; k++) *cell(matrix, links[k].source, links[k].target) |= direction;
    return WO_OK;
}

static void choose(alignment_matrix *matrix, int32_t source, int32_t target) {
    *cell(matrix, source, target) |= CHOSEN;
    matrix->source_linked[source] = matrix->target_linked[target] = true;
}

/* Chooses each neighbouring link of either direction that has a word that is not yet linked.
 * Returns whether it chose any. */
static bool grow_from(alignment_matrix *matrix, int32_t source, int32_t target) {
    static const wo_link neighbours[] = {{0, -1},  {-1, 0}, {0, 1},  {1, 0},
                                         {-1, -1}, {1, -1}, {-1, 1}, {1, 1}};
    bool grew = false;
    for (size_t k = 0; k < sizeof neighbours / sizeof *neighbours; k++) {
        int32_t i = source + neighbours[k].source, j = target + neighbours[k].target;
        if (i < 0 || j < 0 || i >= matrix->source_length || j >= matrix->target_length ||
            !*cell(matrix, i, j))
            continue;
        if (matrix->source_linked[i] && matrix->target_linked[j]) continue;
        choose(matrix, i, j);
        grew = true;
    }
    return grew;
}

static void grow_diagonally(alignment_matrix *matrix) {
    for (bool grew = true; grew;) {
        grew = false;
        for (int32_t j = 0; j < matrix->target_length; j++)
            for (int32_t i = 0; i < matrix->source_length; i++)
                if (*cell(matrix, i, j) & CHOSEN) grew |= grow_from(matrix, i, j);
    }
}

/* Chooses each link that was found in exactly these `directions`, if neither of its words is linked
 * yet. */
static void choose_unlinked(alignment_matrix *matrix, uint8_t directions) {
    for (int32_t j = 0; j < matrix->target_length; j++)
        for (int32_t i = 0; i < matrix->source_length; i++)
            if (*cell(matrix, i, j) == directions && !matrix->source_linked[i] &&
                !matrix->target_linked[j])
                choose(matrix, i, j);
}

wo_status wo_symmetrize(const wo_corpus *source, const wo_corpus *target, size_t index,
                        wo_link_reader *forward, wo_link_reader *reverse, bool grow,
                        wo_arena *arena, wo_buffer *links, wo_error *error) {
    size_t n, m;
    wo_corpus_word_ids(source, index, &n);
    wo_corpus_word_ids(target, index, &m);
    wo_arena_reset(arena);
    alignment_matrix matrix = {(int32_t)n, (int32_t)m, WO_TAKE_ZEROED(arena, uint8_t, n * m),
                               WO_TAKE_ZEROED(arena, bool, n), WO_TAKE_ZEROED(arena, bool, m)};
    if (arena->failed) return wo_no_memory(error);
    WO_TRY(read_direction(&matrix, forward, FORWARD, error));
    WO_TRY(read_direction(&matrix, reverse, REVERSE, error));
    /* A direction gives each word of one side at most one link, so shared links share no word. */
    choose_unlinked(&matrix, FORWARD | REVERSE);
    if (grow) {
        grow_diagonally(&matrix);
        choose_unlinked(&matrix, FORWARD);
        choose_unlinked(&matrix, REVERSE);
    }
    for (wo_link link = {0, 0}; link.source < matrix.source_length; link.source++)
        for (link.target = 0; link.target < matrix.target_length; link.target++)
            if (*cell(&matrix, link.source, link.target) & CHOSEN)
                wo_put(links, &link, sizeof link);
    return links->failed ? wo_no_memory(error) : WO_OK;
}
