/* Choosing between the two columns of tags that CoNLL-U has. */
#pragma once

#include "core/formats/batch.h"

/* Model files hold these values. */
typedef enum wo_tag_column { WO_NO_COLUMN, WO_UPOS, WO_XPOS } wo_tag_column;

/* These count the words of CoNLL sentences, and those that have each kind of tag. */
typedef struct wo_tag_counts {
    size_t words, upos, xpos;
    size_t differing; /* those that have both, and not the same in each */
} wo_tag_counts;

/* A reader takes a word's XPOS, or its UPOS if it has none. This makes it the other way round. */
wo_status wo_prefer_upos(wo_batch *batch, wo_error *error);
/* Adds the batch's tags to `counts`. */
void wo_count_tags(const wo_batch *batch, wo_tag_counts *counts);
