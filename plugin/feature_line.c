/* Opening a feature from its line in moses.ini. */
#include <stdlib.h>

#include "plugin/feature.h"

/* Those from TUNEABLE to ON_ERROR are for the decoder to act on. */
enum {
    NAME,
    MODEL,
    NUM_FEATURES,
    FACTORS,
    TUNEABLE = FACTORS + WO_FACTOR_ROLES,
    FILTERABLE,
    VERBOSITY,
    ON_ERROR,
    PATH,
    UNALIGNED,
    OPTIONS
};
static const char *const option_names[OPTIONS] = {
    "name",     "model",      "num-features", "word-factor", "tag-factor", "tree-factor",
    "tuneable", "filterable", "verbosity",    "on-error",    "path",       "unaligned"};

static bool next_item(wo_text *rest, wo_text *item) {
    const char *end = memchr(rest->data, '\0', rest->size);
    if (!end) return wo_next_item(rest, item);
    *item = (wo_text){rest->data, (size_t)(end - rest->data)};
    *rest = (wo_text){end + 1, rest->size - item->size - 1};
    return true;
}

static wo_status read_options(wo_feature *feature, wo_text rest, const char **values,
                              wo_error *error) {
    bool takes_matrices = feature->type->takes_matrices;
    size_t known = takes_matrices ? OPTIONS : PATH;
    for (wo_text item, key; next_item(&rest, &item);) {
        if (wo_split(item, '=', &key, 1) < 2 || key.size + 1 == item.size)
            return wo_fail(error, WO_BAD_INPUT,
                           "'%.*s' is not an option; write key=value, with no space in a path",
                           WO_QUOTE(item));
        size_t option = 0;
        while (option < known && !wo_text_is(key, option_names[option])) option++;
        if (option == known)
            return wo_fail(error, WO_BAD_INPUT,
                           "unknown option '%.*s'; use name, model, %sword-factor, tag-factor, "
                           "tree-factor, on-error or tuneable",
                           WO_QUOTE(key), takes_matrices ? "path, unaligned, " : "");
        if (values[option])
            return wo_fail(error, WO_BAD_INPUT, "'%.*s' is given twice; keep one", WO_QUOTE(key));
        values[option] = wo_arena_string(
            &feature->arena, (wo_text){item.data + key.size + 1, item.size - key.size - 1});
        if (!values[option]) return wo_no_memory(error);
        if (option == NAME) feature->name = values[NAME];
    }
    return WO_OK;
}

/* Only what the feature needs is read, so that a user's other factors can hold anything. */
static wo_status place_factors(wo_feature *feature, const char *const *values, wo_error *error) {
    static const int32_t usual[WO_FACTOR_ROLES] = {0, 1, 3};
    unsigned needs = feature->model ? wo_model_needs(feature->model) : 0;
    bool needed[WO_FACTOR_ROLES] = {true, needs & WO_TAGS, needs & WO_TREE};
    for (size_t role = 0; role < WO_FACTOR_ROLES; role++) {
        int32_t factor = usual[role];
        const char *given = values[FACTORS + role], *key = option_names[FACTORS + role];
        if (given && !wo_parse_index(wo_text_of(given), &factor))
            return wo_fail(error, WO_BAD_INPUT, "%s cannot be '%s'; give a factor's number, from 0",
                           key, given);
        feature->factors[role] = needed[role] ? factor : -1;
        for (size_t other = 0; other < role; other++)
            if (needed[role] && feature->factors[other] == factor)
                return wo_fail(error, WO_BAD_INPUT, "%s and %s are both %d; give each its own",
                               option_names[FACTORS + other], key, factor);
    }
    return WO_OK;
}

static wo_status load_scores(wo_feature *feature, const char *const *values, wo_error *error) {
    if (values[PATH]) return wo_matrix_table_load(values[PATH], &feature->matrices, error);
    WO_TRY(wo_model_load(values[MODEL], &feature->model, error));
    if (!(feature->monitor = wo_monitor_new(feature->model))) return wo_no_memory(error);
    wo_status status = feature->type->check_model(feature->model, error);
    return status ? wo_locate(error, status, "%s", values[MODEL]) : WO_OK;
}

static wo_status configure(wo_feature *feature, wo_text options, wo_error *error) {
    const char *values[OPTIONS] = {0};
    WO_TRY(read_options(feature, options, values, error));
    if (values[NUM_FEATURES] && strcmp(values[NUM_FEATURES], "1") != 0)
        return wo_fail(error, WO_BAD_INPUT, "the feature has one score; leave out num-features");
    const char *unaligned = values[UNALIGNED] ? values[UNALIGNED] : "attach";
    feature->skip_unaligned = strcmp(unaligned, "skip") == 0;
    if (!feature->skip_unaligned && strcmp(unaligned, "attach") != 0)
        return wo_fail(error, WO_BAD_INPUT, "unaligned cannot be '%s'; choose attach or skip",
                       unaligned);
    const char *on_error = values[ON_ERROR];
    if (on_error && strcmp(on_error, "stop") != 0 && strcmp(on_error, "warn") != 0)
        return wo_fail(error, WO_BAD_INPUT, "on-error cannot be '%s'; choose stop or warn",
                       on_error);
    if (!values[PATH] == !values[MODEL])
        return wo_fail(error, WO_BAD_INPUT,
                       feature->type->takes_matrices
                           ? "give either path= with a file of matrices, or model= with a model"
                           : "give model= with a btg or dep model");
    WO_TRY(load_scores(feature, values, error));
    return place_factors(feature, values, error);
}

wo_status wo_feature_open(const char *line, wo_feature **opened, wo_error *error) {
    return wo_feature_open_items(wo_text_of(line), opened, error);
}

wo_status wo_feature_open_items(wo_text rest, wo_feature **opened, wo_error *error) {
    wo_text name;
    next_item(&rest, &name);
    const wo_feature_type *type =
        wo_text_is(name, wo_structure_feature.name)  ? &wo_structure_feature
        : wo_text_is(name, wo_preorder_feature.name) ? &wo_preorder_feature
                                                     : NULL;
    if (!type)
        return wo_fail(error, WO_BAD_INPUT,
                       "unknown feature '%.*s'; choose ReorderingStructure or Preorder",
                       WO_QUOTE(name));
    wo_feature *feature = malloc(sizeof *feature);
    if (!feature) return wo_no_memory(error);
    *feature = (wo_feature){.type = type, .name = type->name};
    wo_status status = configure(feature, rest, error);
    if (status) {
        wo_locate(error, status, "%s", feature->name);
        wo_feature_close(feature);
        return status;
    }
    *opened = feature;
    return WO_OK;
}

void wo_feature_close(wo_feature *feature) {
    if (!feature) return;
    wo_monitor_free(feature->monitor);
    wo_model_free(feature->model);
    wo_matrix_table_free(&feature->matrices);
    wo_arena_free(&feature->arena);
    free(feature);
}
