#include "flex/decoder/output.h"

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

/* `number ||| words ||| features ||| score`, which CoNLL-U carries in comments instead. */
static void put_list_entry(wo_buffer *out, size_t number, const wo_flex_translation *translation,
                           const wo_flex_run *run, wo_arena *scratch) {
    bool conll = run->layout == WO_AS_CONLLU;
    wo_record record = {.sentence = translation->sentence};
    if (conll) wo_put_string(out, "# sentence = ");
    wo_put_integer(out, (int64_t)number);
    if (!conll) {
        wo_put_string(out, " ||| ");
        wo_put_sentence(out, &record, NULL, run->layout, scratch);
    }
    wo_put_string(out, conll ? "\n# features = " : " ||| ");
    put_features(out, translation->features, run->labels);
    wo_put_string(out, conll ? "\n# score = " : " ||| ");
    wo_put_decimal(out, translation->score, DECIMALS);
    if (conll) {
        wo_put_char(out, '\n');
        wo_put_sentence(out, &record, NULL, run->layout, scratch);
    }
}

wo_status wo_flex_translate_batch(wo_flex_workspace *workspace, const wo_batch *batch,
                                  const wo_flex_run *run, wo_buffer *out, size_t *passed,
                                  wo_error *error) {
    static const float no_features[WO_FLEX_FEATURES];
    wo_arena scratch = {0};
    wo_status status = WO_OK;
    for (size_t i = 0; i < batch->count && !status; i++) {
        const wo_flex_translation *translations;
        wo_flex_translation unchanged = {batch->records[i].sentence, .features = no_features};
        size_t count;
        status = wo_flex_translate(workspace, &unchanged.sentence, run->nbest, false, &translations,
                                   &count, error);
        if (status == WO_OVER_LIMIT && run->pass_over_limit) {
            ++*passed;
            translations = &unchanged;
            count = 1;
            status = WO_OK;
        }
        if (status) wo_batch_locate(batch, i, status, error);
        for (size_t k = 0; !status && k < count; k++) {
            wo_arena_reset(&scratch);
            if (run->labels)
                put_list_entry(out, batch->preceding + i, &translations[k], run, &scratch);
            else
                wo_put_sentence(out, &(wo_record){.sentence = translations[k].sentence}, NULL,
                                run->layout, &scratch);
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
        wo_put_sentence(texts, &(wo_record){.sentence = t->sentence}, NULL, WO_AS_TEXT, &scratch);
        wo_put_char(texts, '\n');
        wo_put(features, t->features, WO_FLEX_FEATURES * sizeof *t->features);
    }
    wo_arena_free(&scratch);
}
