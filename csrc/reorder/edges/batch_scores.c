#include "reorder/edges/batch_scores.h"

#include <math.h>

#include "core/formats/matrices.h"
#include "core/formats/over_limit.h"
#include "core/formats/sentence.h"
#include "core/model/apply.h"
#include "core/order/structure.h"
#include "reorder/edges/spanning_tree.h"

size_t wo_edges_matrix_size(size_t length) {
    return length > WO_MAX_WORDS ? 0 : (length + 1) * length;
}

wo_status wo_edges_count_batch_scores(const wo_batch *batch, unsigned needs, size_t *passed,
                                      size_t *count, wo_error *error) {
    *count = 0;
    for (size_t i = 0; i < batch->count; i++) {
        const wo_sentence *sentence = &batch->records[i].sentence;
        wo_status status = wo_check_sentence(sentence, needs, error);
        wo_pass_if_over_limit(&status, passed != NULL, passed);
        if (status) return wo_batch_locate(batch, i, status, error);
        *count += wo_edges_matrix_size(sentence->length);
    }
    return WO_OK;
}

wo_status wo_edges_score_batch(const wo_model *model, const wo_batch *batch, float *scores,
                               wo_error *error) {
    wo_arena arena = {0};
    wo_status status = WO_OK;
    for (size_t i = 0; !status && i < batch->count; i++) {
        size_t size = wo_edges_matrix_size(batch->records[i].sentence.length);
        const float *matrix;
        if (!size) continue;
        status = wo_apply_edges(model, &batch->records[i].sentence, &arena, &matrix, error);
        if (!status) memcpy(scores, matrix, size * sizeof *scores);
        scores += size;
    }
    wo_arena_free(&arena);
    return status;
}

wo_status wo_edges_check_scores(const float *scores, size_t length, wo_error *error) {
    for (size_t cell = 0; cell < wo_edges_matrix_size(length); cell++) {
        size_t from = cell / length, to = cell % length + 1;
        /* No word follows itself, so the diagonal may hold anything. */
        if (!isfinite(scores[cell]) && from != to)
            return wo_fail(error, WO_BAD_INPUT,
                           "the edge from %zu to %zu has no finite score; give an impossible edge "
                           "a large negative one",
                           from, to);
    }
    return WO_OK;
}

wo_status wo_edges_check_batch_scores(const wo_batch *batch, const float *scores, wo_error *error) {
    for (size_t i = 0; i < batch->count; i++) {
        size_t length = batch->records[i].sentence.length;
        wo_status status = wo_edges_check_scores(scores, length, error);
        if (status) return wo_batch_locate(batch, i, status, error);
        scores += wo_edges_matrix_size(length);
    }
    return WO_OK;
}

void wo_edges_put_batch_matrices(wo_buffer *out, const wo_batch *batch, const float *scores) {
    for (size_t i = 0; i < batch->count; i++) {
        const wo_sentence *sentence = &batch->records[i].sentence;
        size_t size = wo_edges_matrix_size(sentence->length);
        wo_put_matrix(out, &(wo_matrix){size ? sentence->length : 0, sentence->words, scores});
        scores += size;
    }
}

wo_status wo_edges_count_attachments(const wo_batch *batch, const float *scores,
                                     wo_edges_attachment_totals *totals, wo_error *error) {
    wo_arena arena = {0};
    for (size_t i = 0; !arena.failed && i < batch->count; i++) {
        const wo_record *record = &batch->records[i];
        size_t length = record->sentence.length;
        if (!wo_edges_matrix_size(length)) continue;
        wo_arena_reset(&arena);
        const int32_t *order =
            wo_structure(&record->sentence, record->links, record->link_count, &arena);
        const int32_t *gold = wo_heads_of_order(order, length, &arena);
        const int32_t *predicted = wo_edges_maximum_spanning_tree(scores, length, &arena);
        for (size_t word = 0; !arena.failed && word < length; word++) {
            bool correct = predicted[word] == gold[word];
            bool monotone = (size_t)gold[word] == word;
            totals->edges++;
            totals->correct += correct;
            totals->non_monotone += !monotone;
            totals->non_monotone_correct += correct && !monotone;
        }
        scores += wo_edges_matrix_size(length);
    }
    wo_status status = arena.failed ? wo_no_memory(error) : WO_OK;
    wo_arena_free(&arena);
    return status;
}
