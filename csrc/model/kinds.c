/* The kinds of model that a file may hold. */
#include "model/kind.h"

extern const wo_kind wo_btg_kind __attribute__((weak)), wo_dep_kind __attribute__((weak)),
    wo_edges_kind __attribute__((weak)), wo_flex_kind __attribute__((weak)),
    wo_mstparser_kind __attribute__((weak));

const wo_kind *wo_find_kind(const char *name) {
    const wo_kind *const kinds[] = {&wo_btg_kind, &wo_dep_kind, &wo_edges_kind, &wo_flex_kind,
                                    &wo_mstparser_kind};
    for (size_t i = 0; i < sizeof kinds / sizeof *kinds; i++)
        if (kinds[i] && strcmp(kinds[i]->name, name) == 0) return kinds[i];
    return NULL;
}
