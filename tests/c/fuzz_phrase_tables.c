/* The readers of phrase and reordering tables, each followed by every kind of search. */
#include "phrase_support.h"

static wo_lm *lm;

static bool read_and_translate(wo_text table_text, wo_text reordering_text) {
    wo_lines *table_lines = lines_of(table_text), *reordering_lines = lines_of(reordering_text);
    wo_phrase_table *table = NULL;
    wo_phrase_reordering_table *reordering = NULL;
    wo_error error;
    bool accepted =
        !wo_phrase_table_read(table_lines, 2, NULL, &table, &error) &&
        !wo_phrase_reordering_table_read(reordering_lines, 1, 1, NULL, &reordering, &error);
    CHECK(accepted || strstr(error.message, "input:") == error.message);
    /* The input's hash chooses the settings, so that the runs cover many combinations of them. */
    size_t variant = wo_hash_pair(wo_hash_text(table_text), wo_hash_text(reordering_text)) % 5040;
    wo_buffer text = {0};
    CHECK(!accepted || translate(table, reordering, lm, variant, &text));
    wo_buffer_free(&text);
    wo_phrase_table_free(table);
    wo_phrase_reordering_table_free(reordering);
    wo_lines_free(table_lines);
    wo_lines_free(reordering_lines);
    return accepted;
}

static bool with_table(wo_text input) { return read_and_translate(input, wo_text_of(REORDERING)); }

static bool with_reordering(wo_text input) { return read_and_translate(wo_text_of(TABLE), input); }

int main(void) {
    wo_lines *lines = lines_of(wo_text_of(ARPA));
    wo_error error;
    CHECK_OK(wo_lm_read_arpa(lines, NULL, &lm, &error));
    fuzz(with_table, wo_text_of(TABLE), 3000);
    fuzz(with_reordering, wo_text_of(REORDERING), 1000);
    wo_lm_free(lm);
    wo_lines_free(lines);
    return 0;
}
