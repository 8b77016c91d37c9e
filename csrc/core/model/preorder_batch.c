#include "core/model/preorder_batch.h"

#include "core/base/permutation.h"
#include "core/formats/json.h"
#include "core/formats/links.h"
#include "core/formats/nbest_writer.h"
#include "core/formats/over_limit.h"
#include "core/model/apply.h"

enum { SCORE_DECIMALS = 6 };

static void put_json_members(wo_buffer *out, const wo_sentence *sentence, wo_order order) {
    wo_put_string(out, "\"order\": [");
    for (size_t i = 0; i < sentence->length; i++) {
        if (i) wo_put_string(out, ", ");
        wo_put_integer(out, order.positions[i]);
    }
    wo_put_string(out, "], \"tokens\": [");
    for (size_t i = 0; i < sentence->length; i++) {
        if (i) wo_put_string(out, ", ");
        wo_put_json_string(out, sentence->words[order.positions[i]]);
    }
    wo_put_string(out, "], \"score\": ");
    wo_put_decimal(out, order.score, SCORE_DECIMALS);
}

static void put_json(wo_buffer *out, const wo_sentence *sentence, const wo_preordering *result,
                     bool as_list) {
    wo_put_char(out, '{');
    put_json_members(out, sentence, result->orders[0]);
    if (as_list) {
        wo_put_string(out, ", \"nbest\": [");
        for (size_t rank = 0; rank < result->count; rank++) {
            wo_put_string(out, rank ? ", {" : "{");
            put_json_members(out, sentence, result->orders[rank]);
            wo_put_char(out, '}');
        }
        wo_put_char(out, ']');
    }
    wo_put_string(out, "}\n");
}

/* Writes the order of this `rank`, as a tree or as the reordered sentence. */
static void put_order(wo_buffer *out, const wo_record *record, const wo_preordering *result,
                      size_t rank, const wo_preorder_run *run, wo_arena *arena) {
    if (run->view == WO_VIEW_TREE && result->trees)
        wo_put_string(out, result->trees[rank]);
    else
        wo_put_sentence(out, record, result->orders[rank].positions, run->layout, arena);
}

/* Writes `number ||| output ||| score`, or the same in CoNLL-U. */
static void put_nbest_entry(wo_buffer *out, const wo_record *record, size_t number,
                            const wo_preordering *result, size_t rank, const wo_preorder_run *run,
                            wo_arena *arena) {
    double score = result->orders[rank].score;
    if (run->view == WO_VIEW_SENTENCE && run->layout == WO_AS_CONLLU) {
        wo_begin_nbest_entry(out, WO_NBEST_COMMENTS, number);
        wo_put_nbest_score(out, WO_NBEST_COMMENTS, score, SCORE_DECIMALS);
        wo_put_char(out, '\n');
        put_order(out, record, result, rank, run, arena);
    } else {
        wo_begin_nbest_entry(out, WO_NBEST_LINE, number);
        wo_begin_nbest_field(out, WO_NBEST_LINE, "output");
        size_t start = out->size;
        put_order(out, record, result, rank, run, arena);
        wo_escape_nbest_separators(out, start);
        wo_put_nbest_score(out, WO_NBEST_LINE, score, SCORE_DECIMALS);
    }
}

static void put_result(wo_buffer *out, const wo_record *record, size_t number,
                       const wo_preordering *result, const wo_preorder_run *run, wo_arena *arena) {
    if (run->view == WO_VIEW_JSON) {
        put_json(out, &record->sentence, result, run->as_list);
        return;
    }
    for (size_t rank = 0; rank < result->count; rank++) {
        if (run->as_list)
            put_nbest_entry(out, record, number, result, rank, run, arena);
        else
            put_order(out, record, result, rank, run, arena);
        wo_put_char(out, '\n');
    }
}

/* Writes the record's links with each source word at its position in the new `order`. */
static void put_moved_links(wo_buffer *out, const wo_record *record, const int32_t *order,
                            wo_arena *arena) {
    const int32_t *new_positions = wo_inverse_order(order, record->sentence.length, arena);
    wo_link *moved = WO_TAKE(arena, wo_link, record->link_count);
    out->failed |= arena->failed;
    if (arena->failed) return;
    for (size_t i = 0; i < record->link_count; i++)
        moved[i] = (wo_link){new_positions[record->links[i].source], record->links[i].target};
    wo_put_links(out, moved, wo_sort_links(moved, record->link_count));
    wo_put_char(out, '\n');
}

wo_status wo_preorder_batch(const wo_model *model, const wo_batch *batch,
                            const wo_preorder_run *run, wo_buffer *out, wo_buffer *links,
                            wo_buffer *orders, size_t *passed, wo_error *error) {
    wo_arena arena = {0};
    wo_status status = WO_OK;
    wo_preorder_options options = run->options;
    options.joined = run->joined;
    for (size_t i = 0; i < batch->count; i++) {
        const wo_record *record = &batch->records[i];
        wo_preordering result;
        status = wo_apply_preorder(model, &record->sentence, &options, &arena, &result, error);
        if (options.joined) options.joined += record->sentence.length + 1;
        if (wo_pass_if_over_limit(&status, run->pass_over_limit, passed)) {
            status = wo_unchanged_order(record->sentence.length, &arena, &result, error);
            result.trees = NULL;
        }
        if (status) {
            wo_batch_locate(batch, i, status, error);
            break;
        }
        put_result(out, record, batch->preceding + i, &result, run, &arena);
        if (links) put_moved_links(links, record, result.orders[0].positions, &arena);
        if (!orders) continue;
        wo_put_sentence(orders, record, result.orders[0].positions, WO_AS_ORDER, &arena);
        wo_put_char(orders, '\n');
    }
    wo_arena_free(&arena);
    return status;
}
