#include "core/order/structure_writer.h"

#include "core/formats/conll.h"
#include "core/formats/conll_writer.h"
#include "core/formats/over_limit.h"
#include "core/formats/sentence.h"
#include "core/formats/sentence_writer.h"
#include "core/order/structure.h"

/* Parsers learn from the tag columns and predict the relation column. So the dependency relation,
 * which is evidence here, goes in as the coarse tag, and every edge gets the same label. */
static void put_parser_input(wo_buffer *out, const wo_sentence *sentence, unsigned uses,
                             bool unescape, const int32_t *heads) {
    if (!sentence->length) wo_put_string(out, CONLL_EMPTY_SENTENCE "\n");
    for (size_t i = 0; i < sentence->length; i++) {
        const char *tag = uses & WO_TAGS && sentence->tags ? sentence->tags[i] : NULL;
        const char *coarse_tag =
            uses & WO_TREE && sentence->relations ? sentence->relations[i] : tag;
        wo_conll_word word = {sentence->words[i], coarse_tag, tag, heads[i], "next"};
        wo_put_conll_word(out, i + 1, word, unescape);
    }
}

static wo_status put_structure(wo_buffer *out, const wo_record *record, bool as_conll,
                               unsigned uses, bool unescape, size_t *passed, wo_arena *arena,
                               wo_error *error) {
    const wo_sentence *sentence = &record->sentence;
    size_t link_count = record->link_count;
    wo_status status = wo_check_length(sentence->length, error);
    /* Without its links, a sentence keeps the order that it has. */
    if (wo_pass_if_over_limit(&status, passed != NULL, passed)) link_count = 0;
    if (status) return status;
    const int32_t *order = wo_structure(sentence, record->links, link_count, arena);
    const int32_t *heads = wo_heads_of_order(order, sentence->length, arena);
    if (!heads) return wo_no_memory(error);
    if (as_conll)
        put_parser_input(out, sentence, uses, unescape && !record->conll, heads);
    else
        wo_put_sentence(out, record, order, WO_AS_ORDER, arena);
    wo_put_char(out, '\n');
    return WO_OK;
}

wo_status wo_put_structures(wo_buffer *out, const wo_batch *batch, bool as_conll, unsigned uses,
                            bool unescape, size_t *passed, wo_error *error) {
    wo_arena arena = {0};
    wo_status status = WO_OK;
    for (size_t i = 0; !status && i < batch->count; i++) {
        wo_arena_reset(&arena);
        status =
            put_structure(out, &batch->records[i], as_conll, uses, unescape, passed, &arena, error);
        if (status) wo_batch_locate(batch, i, status, error);
    }
    wo_arena_free(&arena);
    return status;
}
