/* The kinds of model that a file may hold. Each is defined in its own folder. */
#include "model/kind.h"

extern const wo_kind wo_btg_kind, wo_dep_kind, wo_edges_kind, wo_flex_kind, wo_mstparser_kind;

const wo_kind *wo_find_kind(const char *name) {
    static const wo_kind *const kinds[] = {&wo_btg_kind, &wo_dep_kind, &wo_edges_kind,
                                           &wo_flex_kind, &wo_mstparser_kind};
    for (size_t i = 0; i < sizeof kinds / sizeof *kinds; i++)
        if (strcmp(kinds[i]->name, name) == 0) return kinds[i];
    return NULL;
}
