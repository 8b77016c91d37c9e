/* A lattice with its vertices and edges written out, for other decoders and for drawing. */
#pragma once

#include "core/base/error.h"
#include "flex/lattice/statistics.h"

#define WO_FLEX_MAX_LATTICE_EDGES 2000000

/* Does the work of wo_lattice_new, which wordorder.h describes, given just a model's statistics. */
wo_status wo_flex_build_lattice(const wo_flex_statistics *statistics, const wo_symbol *symbols,
                                size_t symbol_count, const wo_precedence *constraints,
                                size_t constraint_count, wo_lattice **lattice, wo_error *error);
