/* Reads sentences in any of the formats. */
#pragma once

#include "core/formats/batch.h"
#include "core/formats/conll_reader.h"
#include "core/formats/lines.h"

typedef enum wo_format {
    WO_FORMAT_UNKNOWN, /* a sample of the lines decides */
    WO_FORMAT_TEXT,
    WO_FORMAT_FACTORS,
    WO_FORMAT_LADER,
    WO_FORMAT_BITEXT,
    WO_FORMAT_CONLLU
} wo_format;

/* The caller sets the first five fields, and leaves the rest zero. */
typedef struct wo_sentence_reader {
    wo_lines *lines;
    wo_format format;
    bool target_side; /* of a bitext */
    bool with_links;  /* links will be read too, so a table that holds them is taken for a bitext */
    bool for_moses;   /* the lines are a decoder's input, and are read as Moses reads them */
    bool detected;    /* the format is a guess, so every line is checked against it */
    wo_conll_columns columns;
} wo_sentence_reader;

/* Fills the batch to `count` sentences, or as far as the input goes. Unless `wait` is set, it
 * stops early once the bytes at hand are used up, so that a pipe gets its answers at once. */
wo_status wo_read_sentences(wo_sentence_reader *reader, size_t count, bool wait, wo_batch *batch,
                            wo_error *error);
