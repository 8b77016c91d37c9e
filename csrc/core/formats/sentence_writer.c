#include "core/formats/sentence_writer.h"

#include "core/base/permutation.h"
#include "core/formats/conll_writer.h"
#include "core/formats/word.h"

static void put_factors(wo_buffer *out, const wo_sentence *sentence, size_t word,
                        const int32_t *places) {
    bool tree = sentence->heads && sentence->relations;
    const char *const *columns[] = {sentence->words, sentence->tags, sentence->classes};
    size_t count = tree || sentence->classes ? 3 : sentence->tags ? 2 : 1;
    for (size_t c = 0; c < count; c++) {
        if (c) wo_put_char(out, '|');
        wo_put_escaped(out, columns[c] && *columns[c][word] ? columns[c][word] : "_");
    }
    if (!tree) return;
    wo_put_char(out, '|');
    wo_put_integer(out, sentence->heads[word] ? places[sentence->heads[word] - 1] + 1 : 0);
    wo_put_char(out, ':');
    wo_put_escaped(out, sentence->relations[word]);
}

void wo_put_sentence(wo_buffer *out, const wo_record *record, const int32_t *order,
                     wo_layout layout, wo_arena *arena) {
    const wo_sentence *sentence = &record->sentence;
    const int32_t *places = wo_inverse_order(order, sentence->length, arena);
    if (places && layout == WO_AS_CONLLU) wo_put_conll(out, record, order, places, arena);
    out->failed |= arena->failed;
    if (!places || layout == WO_AS_CONLLU) return;
    for (size_t i = 0; i < sentence->length; i++) {
        size_t word = order ? (size_t)order[i] : i;
        if (i) wo_put_char(out, ' ');
        if (layout == WO_AS_ORDER)
            wo_put_integer(out, (int64_t)word);
        else if (layout == WO_AS_FACTORS)
            put_factors(out, sentence, word, places);
        else if (layout == WO_AS_MOSES)
            wo_put_escaped(out, sentence->words[word]);
        else
            wo_put_token(out, sentence->words[word]);
    }
}

void wo_put_batch(wo_buffer *out, const wo_batch *batch, wo_layout layout) {
    wo_arena arena = {0};
    for (size_t i = 0; i < batch->count; i++) {
        wo_arena_reset(&arena);
        wo_put_sentence(out, &batch->records[i], NULL, layout, &arena);
        wo_put_char(out, '\n');
    }
    wo_arena_free(&arena);
}
