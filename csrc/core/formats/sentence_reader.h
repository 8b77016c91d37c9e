/* Reads sentences in any of the formats. */
#pragma once

#include "core/formats/batch.h"
#include "core/formats/lines.h"

typedef enum wo_format {
    WO_FORMAT_UNKNOWN, /* the first line with words on it decides */
    WO_FORMAT_TEXT,
    WO_FORMAT_FACTORS,
    WO_FORMAT_LADER,
    WO_FORMAT_BITEXT,
    WO_FORMAT_CONLLU
} wo_format;

typedef struct wo_sentence_reader {
    wo_lines *lines;
    wo_format format;
    bool target_side; /* of a bitext */
} wo_sentence_reader;

/* Fills the batch to `count` sentences, or as far as the input goes. Unless `wait` is set, it
 * stops early once the bytes at hand are used up, so that a pipe gets its answers at once. */
wo_status wo_read_sentences(wo_sentence_reader *reader, size_t count, bool wait, wo_batch *batch,
                            wo_error *error);
