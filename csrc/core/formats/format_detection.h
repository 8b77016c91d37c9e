/* Decides which format a file of sentences has, and holds its later lines to that. */
#pragma once

#include "core/formats/sentence_reader.h"

/* Sets the reader's format from a sample of the lines at hand, without taking any. A file that is
 * structured in some other way is refused by name. */
wo_status wo_detect_format(wo_sentence_reader *reader, wo_error *error);

/* Checks the line last taken from a file that was detected as text or as factors. It refuses a line
 * that contradicts the guess, and warns of one that may. */
wo_status wo_check_detected_line(const wo_sentence_reader *reader, wo_text line, wo_error *error);

/* Splits Lader's words, tags and classes. Returns false unless there are as many of each. */
bool wo_split_lader(wo_text line, wo_text fields[3]);
