#include "flex/decoder/output.h"

#include "core/formats/nbest_writer.h"
#include "core/formats/over_limit.h"

enum { DECIMALS = 4 };

static void put_features(wo_buffer *out, const float *features, const char *const *labels) {
    const char *space = "";
    for (size_t f = 0; f < WO_FLEX_FEATURES; f++) {
        if (!labels[f]) continue;
        wo_put_string(out, space);
        wo_put_string(out, labels[f]);
        if (*labels[f]) wo_put_string(out, "= ");
        wo_put_decimal(out, features[f], DECIMALS);
        space = " ";
    }
}

static void put_translation(wo_buffer *out, const wo_flex_translation *translation,
                            wo_layout layout, wo_arena *scratch) {
    wo_record record = {.sentence = translation->sentence};
    wo_put_sentence(out, &record, NULL, layout, scratch);
}

/* Writes `number ||| words ||| features ||| score`, or the same in CoNLL-U. */
static void put_nbest_entry(wo_buffer *out, size_t number, const wo_flex_translation *translation,
                            const wo_flex_run *run, wo_arena *scratch) {
    wo_nbest_style style = run->layout == WO_AS_CONLLU ? WO_NBEST_COMMENTS : WO_NBEST_LINE;
    wo_begin_nbest_entry(out, style, number);
    if (style == WO_NBEST_LINE) {
        wo_begin_nbest_field(out, style, "output");
        size_t start = out->size;
        put_translation(out, translation, run->layout, scratch);
        wo_escape_nbest_separators(out, start);
    }
    wo_begin_nbest_field(out, style, "features");
    put_features(out, translation->features, run->labels);
    wo_put_nbest_score(out, style, translation->score, DECIMALS);
    if (style == WO_NBEST_COMMENTS) {
        wo_put_char(out, '\n');
        put_translation(out, translation, run->layout, scratch);
    }
}

wo_status wo_flex_translate_batch(wo_flex_workspace *workspace, const wo_batch *batch,
                                  const wo_flex_run *run, wo_buffer *out, size_t *passed,
                                  wo_error *error) {
    static const float no_features[WO_FLEX_FEATURES];
    wo_arena scratch = {0};
    wo_status status = WO_OK;
    for (size_t i = 0; i < batch->count; i++) {
        const wo_flex_translation *translations;
        wo_flex_translation unchanged = {batch->records[i].sentence, .features = no_features};
        size_t count;
        status = wo_flex_translate(workspace, &unchanged.sentence, run->nbest, false, &translations,
                                   &count, error);
        if (wo_pass_if_over_limit(&status, run->pass_over_limit, passed)) {
            translations = &unchanged;
            count = 1;
        }
        if (status) {
            wo_batch_locate(batch, i, status, error);
            break;
        }
        for (size_t rank = 0; rank < count; rank++) {
            wo_arena_reset(&scratch);
            if (run->labels)
                put_nbest_entry(out, batch->preceding + i, &translations[rank], run, &scratch);
            else
                put_translation(out, &translations[rank], run->layout, &scratch);
            wo_put_char(out, '\n');
        }
    }
    wo_arena_free(&scratch);
    return status;
}

void wo_flex_put_candidates(const wo_flex_translation *translations, size_t count, wo_buffer *texts,
                            wo_buffer *features) {
    wo_arena scratch = {0};
    for (const wo_flex_translation *t = translations; t < translations + count; t++) {
        put_translation(texts, t, WO_AS_TEXT, &scratch);
        wo_put_char(texts, '\n');
        wo_put(features, t->features, WO_FLEX_FEATURES * sizeof *t->features);
    }
    wo_arena_free(&scratch);
}
