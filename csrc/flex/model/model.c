#include "flex/model/model.h"

#include "core/formats/word.h"
#include "flex/lattice/lattice.h"
#include "flex/model/train.h"

wo_flex_vocab_entry wo_flex_vocab_entry_of(const char *word, const char *tag) {
    return (wo_flex_vocab_entry){word, tag, {wo_word_hash(word), (uint32_t)wo_word_hash(tag)}};
}

/* The vocabulary is stored as one text, in which each word is followed by its tag and both end in a
 * NUL. */
static void load_vocabulary(wo_cursor *payload, wo_arena *arena, wo_flex *flex) {
    size_t size, strings = 0;
    const char *text = wo_load_array(payload, &size, 1);
    for (size_t i = 0; i < size; i++) strings += !text[i];
    wo_flex_vocab_entry *entries = WO_TAKE(arena, wo_flex_vocab_entry, strings / 2);
    flex->vocabulary = entries;
    for (; entries && flex->word_count < strings / 2; flex->word_count++) {
        const char *tag = text + strlen(text) + 1;
        entries[flex->word_count] = wo_flex_vocab_entry_of(text, tag);
        text = tag + strlen(tag) + 1;
    }
}

static wo_status open_flex(wo_cursor *payload, uint32_t version, unsigned needs, wo_arena *arena,
                           const void **body, wo_error *error) {
    wo_flex *flex = WO_TAKE_ZEROED(arena, wo_flex, 1);
    if (!flex) return wo_no_memory(error);
    load_vocabulary(payload, arena, flex);
    flex->statistics = wo_flex_load_statistics(payload, version);
    flex->classifier = wo_flex_load_classifier(payload, version);
    flex->rules = wo_flex_load_rules(payload, version, flex->word_count);
    flex->lm = wo_load_lm(payload);
    flex->default_weights = wo_load_array(payload, &flex->weight_count, sizeof(double));
    /* A flex model always needs a tree, may need tags, and needs nothing else. */
    if ((needs | WO_TAGS) != (WO_TAGS | WO_TREE)) payload->failed = true;
    *body = flex;
    return WO_OK;
}

const wo_kind wo_flex_kind = {.name = "flex", .version = 2, .open = open_flex};

wo_status wo_flex_of(const wo_model *model, const wo_flex **flex, wo_error *error) {
    if (wo_kind_of(model) != &wo_flex_kind)
        return wo_fail(error, WO_BAD_INPUT, "this model is of kind '%s'; give a flex model",
                       wo_model_kind(model));
    *flex = wo_model_body(model);
    return WO_OK;
}

const double *wo_flex_default_weights(const wo_model *model, size_t *count) {
    const wo_flex *flex = wo_model_body(model);
    *count = flex->weight_count;
    return flex->default_weights;
}

wo_status wo_lattice_new(const wo_model *model, const wo_symbol *symbols, size_t symbol_count,
                         const wo_precedence *constraints, size_t constraint_count,
                         wo_lattice **lattice, wo_error *error) {
    static const wo_flex untrained;
    const wo_flex *flex = &untrained;
    if (model) WO_TRY(wo_flex_of(model, &flex, error));
    return wo_flex_build_lattice(&flex->statistics, symbols, symbol_count, constraints,
                                 constraint_count, lattice, error);
}
