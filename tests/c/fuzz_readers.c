/* The readers of sentences and links. */
#include "core/formats/link_reader.h"
#include "core/formats/sentence_reader.h"
#include "core/formats/sentence_writer.h"
#include "fuzz.h"

/* The CoNLL-U writer parses the lines that a sentence was read from. */
static void write_backwards(const wo_batch *batch) {
    wo_arena arena = {0};
    wo_buffer out = {0};
    for (const wo_record *record = batch->records; record != batch->records + batch->count;
         record++) {
        size_t length = record->sentence.length;
        int32_t *order = WO_TAKE(&arena, int32_t, length);
        for (size_t i = 0; i < length; i++) order[i] = (int32_t)(length - 1 - i);
        wo_put_sentence(&out, record, order, WO_AS_CONLLU, &arena);
        wo_put_sentence(&out, record, order, WO_AS_FACTORS, &arena);
    }
    CHECK(!out.failed);
    wo_buffer_free(&out);
    wo_arena_free(&arena);
}

static bool read_sentences(wo_text input) {
    wo_sentence_reader reader = {0};
    wo_error error;
    CHECK_OK(wo_lines_in_memory("input", input, &reader.lines, &error));
    wo_batch *batch = wo_batch_new("input", 0);
    wo_status status = wo_read_sentences(&reader, 100, true, batch, &error);
    if (status) CHECK(strstr(error.message, "input:") == error.message);
    write_backwards(batch);
    wo_batch_free(batch);
    wo_lines_free(reader.lines);
    return status == WO_OK;
}

static bool read_links(wo_text input) {
    wo_lines *lines;
    wo_error error;
    CHECK_OK(wo_lines_in_memory("input", input, &lines, &error));
    wo_link_reader *reader = wo_link_reader_new(lines, input.size % 7 == 0, input.size % 5 == 0);
    const wo_link *links;
    size_t count;
    wo_status status;
    do {
        status = wo_read_links(reader, &links, &count, &error);
        if (!status) status = wo_check_links_read(reader, 4, 4, &error);
        for (size_t i = 0; !status && i < count; i++)
            CHECK(links[i].source >= 0 && links[i].source < 4 && links[i].target >= 0);
    } while (!status && links);
    wo_link_reader_free(reader);
    wo_lines_free(lines);
    return status == WO_OK;
}

int main(void) {
    const char *sentences[] = {
        "\xef\xbb\xbf"
        "a b\r\n\n# \xe3\x80\x80 c",
        "a|X|1|2:det b|Y|2|0:root\n\nc|X|1|0:root\n", "a b\tX Y\t1 2\nc\tX\t1\n",
        "a b ||| c\n ||| d\n",
        "# id\n1-2\tab\t_\t_\t_\t_\t_\t_\t_\t_\n1\ta\t_\tX\t_\t_\t2\tdet\t2:det\t_\n"
        "2\tb\t_\tY\t_\t_\t0\troot\t0:root|2.1:x\t_\n2.1\te\t_\t_\t_\t_\t_\t_\t1:y\t_\n"
        "3\tc\t_\tY\t_\t_\t2\tobj\t_\t_\n\n# text =\n\n1\tc\t_\tX\t_\t_\t_\t_\t_\t_\n"};
    for (size_t i = 0; i < sizeof sentences / sizeof *sentences; i++)
        fuzz(read_sentences, wo_text_of(sentences[i]), 4000);
    fuzz(read_links, wo_text_of("1-1 2p1\t3?2\n\n4-4 ||| 1-2 1-2\n"), 4000);
    fuzz(read_links, wo_text_of("# Sentence pair (1)\nx y\nNULL ({ }) a ({ 2 }) b ({ 1 2 })\n"),
         4000);
    return 0;
}
