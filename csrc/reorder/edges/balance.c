/* Sinkhorn's scaling of exp(score): rows and columns take turns to sum to one. One more column, the
 * end of the sentence, takes the last word's way out. */
#include "reorder/edges/balance.h"

#include <math.h>

enum { SINKHORN_ITERATIONS = 6 };
/* This floor keeps every sum above zero, and every scale finite. */
static const float MIN_SCORE = -20;

static void subtract_column_maxima(float *matrix, size_t length) {
    for (size_t to = 0; to < length; to++) {
        float best = matrix[to];
        for (size_t from = 1; from <= length; from++)
            if (from != to + 1 && matrix[from * length + to] > best)
                best = matrix[from * length + to];
        for (size_t from = 0; from <= length; from++) {
            float lowered = matrix[from * length + to] - best;
            matrix[from * length + to] = lowered > MIN_SCORE ? lowered : MIN_SCORE;
        }
    }
}

static void scale_columns(const float *odds, size_t length, const float *rows, float *columns) {
    memset(columns, 0, length * sizeof *columns);
    for (size_t from = 0; from <= length; from++)
        for (size_t to = 0; to < length; to++) columns[to] += rows[from] * odds[from * length + to];
    for (size_t to = 0; to < length; to++) columns[to] = 1 / columns[to];
}

static void scale_rows(const float *odds, size_t length, const float *columns, float *rows) {
    float into_end = 0;
    for (size_t from = 1; from <= length; from++) into_end += rows[from];
    for (size_t from = 0; from <= length; from++) {
        float sum = from ? 1 / into_end : 0;
        for (size_t to = 0; to < length; to++) sum += columns[to] * odds[from * length + to];
        rows[from] = 1 / sum;
    }
}

const float *wo_edges_balance(float *matrix, size_t length, wo_arena *arena) {
    float *odds = WO_TAKE(arena, float, (length + 1) * length);
    float *rows = WO_TAKE(arena, float, length + 1), *columns = WO_TAKE(arena, float, length);
    float *log_columns = WO_TAKE(arena, float, length);
    if (arena->failed) return NULL;
    subtract_column_maxima(matrix, length);
    for (size_t from = 0; from <= length; from++) {
        rows[from] = 1;
        for (size_t to = 0; to < length; to++)
            odds[from * length + to] = from == to + 1 ? 0 : expf(matrix[from * length + to]);
    }
    scale_columns(odds, length, rows, columns);
    for (size_t round = 0; round < SINKHORN_ITERATIONS; round++) {
        scale_rows(odds, length, columns, rows);
        scale_columns(odds, length, rows, columns);
    }
    for (size_t to = 0; to < length; to++) log_columns[to] = logf(columns[to]);
    for (size_t from = 0; from <= length; from++) {
        float log_row = logf(rows[from]);
        for (size_t to = 0; to < length; to++) {
            size_t cell = from * length + to;
            odds[cell] *= rows[from] * columns[to];
            matrix[cell] = from == to + 1 ? 0 : matrix[cell] + log_row + log_columns[to];
        }
    }
    return odds;
}
