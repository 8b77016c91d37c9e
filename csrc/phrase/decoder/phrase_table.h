/* Looking up a source phrase's translations. */
#pragma once

#include "phrase/decoder/grouped_table.h"
#include "phrase/decoder/tables.h"

struct wo_phrase_table {
    wo_mapped_file *file;
    size_t score_count, longest_source, word_count;
};

/* A view of a phrase pair's record. */
typedef struct wo_phrase_table_entry {
    const float *scores;
    const uint32_t *words; /* the target phrase, as the table numbers its words */
    const uint32_t *links; /* see wo_phrase_entry_link */
    uint32_t length, link_count;
    float count; /* how often it was extracted, or INFINITY if the table does not say */
} wo_phrase_table_entry;

typedef struct wo_phrase_word {
    wo_text text;
    uint64_t key; /* its wo_phrase_token_key */
} wo_phrase_word;

/* Takes the next of the `records` of a source phrase of `source_length` words. Returns false when
 * none is left, or if it is damaged. */
bool wo_phrase_next_entry(const wo_phrase_table *table, wo_phrase_cells *records,
                          size_t source_length, wo_phrase_table_entry *entry);
wo_link wo_phrase_entry_link(const wo_phrase_table_entry *entry, size_t index);
/* Returns the word that an entry's number stands for, or a stand-in if the table is damaged. */
wo_phrase_word wo_phrase_table_word(const wo_phrase_table *table, uint32_t number);
