#include "core/model/preorder_batch.h"

#include "core/base/permutation.h"
#include "core/formats/json.h"
#include "core/formats/links.h"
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
    for (size_t k = 0; as_list && k < result->count; k++) {
        wo_put_string(out, k ? "}, {" : ", \"nbest\": [{");
        put_json_members(out, sentence, result->orders[k]);
    }
    wo_put_string(out, as_list ? "}]}\n" : "}\n");
}

/* One of the sentence's orders. A list entry is `number ||| output ||| score`, which CoNLL-U
 * carries in comments instead. */
static void put_entry(wo_buffer *out, const wo_record *record, size_t number,
                      const wo_preordering *result, size_t k, const wo_preorder_run *run,
                      wo_arena *arena) {
    bool conll = run->view == WO_VIEW_SENTENCE && run->layout == WO_AS_CONLLU;
    if (run->as_list) {
        if (conll) wo_put_string(out, "# sentence = ");
        wo_put_integer(out, (int64_t)number);
        wo_put_string(out, conll ? "\n# score = " : " ||| ");
    }
    if (run->as_list && conll) {
        wo_put_decimal(out, result->orders[k].score, SCORE_DECIMALS);
        wo_put_char(out, '\n');
    }
    if (run->view == WO_VIEW_TREE && result->trees)
        wo_put_string(out, result->trees[k]);
    else
        wo_put_sentence(out, record, result->orders[k].positions, run->layout, arena);
    if (run->as_list && !conll) {
        wo_put_string(out, " ||| ");
        wo_put_decimal(out, result->orders[k].score, SCORE_DECIMALS);
    }
    wo_put_char(out, '\n');
}

static void put_moved_links(wo_buffer *out, const wo_record *record, const int32_t *order,
                            wo_arena *arena) {
    const int32_t *places = wo_inverse_order(order, record->sentence.length, arena);
    wo_link *moved = WO_TAKE(arena, wo_link, record->link_count);
    out->failed |= arena->failed;
    if (arena->failed) return;
    for (size_t i = 0; i < record->link_count; i++)
        moved[i] = (wo_link){places[record->links[i].source], record->links[i].target};
    wo_put_links(out, moved, wo_sort_links(moved, record->link_count));
    wo_put_char(out, '\n');
}

wo_status wo_preorder_batch(const wo_model *model, const wo_batch *batch,
                            const wo_preorder_run *run, wo_buffer *out, wo_buffer *links,
                            size_t *passed, wo_error *error) {
    wo_arena arena = {0};
    wo_status status = WO_OK;
    for (size_t i = 0; i < batch->count; i++) {
        const wo_record *record = &batch->records[i];
        wo_preordering result;
        status = wo_apply_preorder(model, &record->sentence, &run->options, &arena, &result, error);
        if (status == WO_OVER_LIMIT && run->pass_over_limit) {
            ++*passed;
            status = wo_unchanged_order(record->sentence.length, &arena, &result, error);
            result.trees = NULL;
        }
        if (status) {
            wo_batch_locate(batch, i, status, error);
            break;
        }
        if (run->view == WO_VIEW_JSON)
            put_json(out, &record->sentence, &result, run->as_list);
        else
            for (size_t k = 0; k < result.count; k++)
                put_entry(out, record, batch->preceding + i, &result, k, run, &arena);
        if (links) put_moved_links(links, record, result.orders[0].positions, &arena);
    }
    wo_arena_free(&arena);
    return status;
}
