/* Tells tables from text. One row could be a sentence, so it takes what the rows have in common. */
#pragma once

#include "core/base/text.h"

typedef enum wo_table_kind {
    WO_NO_TABLE,
    WO_TOKEN_COLUMNS,    /* a token on each line, with any labels beside it */
    WO_NUMBERED_COLUMNS, /* the same after a column of ids */
    WO_TAB_TABLE,
    WO_COMMA_TABLE, /* or semicolons, or the bars of Markdown */
} wo_table_kind;

typedef struct wo_table_guess {
    wo_table_kind kind;
    bool sure; /* otherwise the lines could be sentences too */
} wo_table_guess;

/* `lines` are the first `count` lines of a file, with the blank ones. */
wo_table_guess wo_guess_table(const wo_text *lines, size_t count);
