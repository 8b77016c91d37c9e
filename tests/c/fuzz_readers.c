/* The readers of sentences and links. */
#include "core/formats/link_reader.h"
#include "core/formats/sentence_reader.h"
#include "core/formats/sentence_writer.h"
#include "fuzz.h"

/* The CoNLL-U writer parses the lines that a sentence was read from. */
static void write_backwards(const wo_batch *batch) {
    wo_arena arena = {0};
    wo_buffer out = {0};
    for (size_t r = 0; r < batch->count; r++) {
        const wo_record *record = &batch->records[r];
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
    wo_sentence_reader reader = {.with_links = input.size % 2, .for_moses = input.size % 3 == 0};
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
        if (!status && links) status = wo_check_links_read(reader, 4, 4, &error);
        for (size_t i = 0; !status && i < count; i++)
            CHECK(links[i].source >= 0 && links[i].source < 4 && links[i].target >= 0);
    } while (!status && links);
    wo_link_reader_free(reader);
    wo_lines_free(lines);
    return status == WO_OK;
}

/* Some formats state their sentences' words, which are compared with the text's. */
static bool read_links_of_text(wo_text input) {
    wo_lines *lines;
    wo_error error;
    CHECK_OK(wo_lines_in_memory("input", input, &lines, &error));
    wo_link_reader *reader = wo_link_reader_new(lines, false, input.size % 5 == 0);
    wo_batch *text = wo_batch_new("text", 0);
    CHECK_OK(wo_batch_add(text, 2, "\xc3\xa9\0x\xc2\xa0y", NULL, NULL, NULL, NULL, NULL, &error));
    wo_status status = wo_read_batch_links(reader, text, text, &error);
    wo_batch_free(text);
    wo_link_reader_free(reader);
    wo_lines_free(lines);
    return status == WO_OK;
}

int main(void) {
    const char *sentences[] = {
        "\xef\xbb\xbf"
        "a b\r\n\n# \xe3\x80\x80 c",
        "a|X|1|2:det b|Y|2|0:root\n\nc|X|1|0:root\n",
        "a b\tX Y\t1 2\nc\tX\t1\n",
        "a b ||| c\n ||| d\n",
        "a b\tc\t0-0 1-0\rd\te\t\r",
        "a X O\nb Y B-Z\n\n1,a;b\n|c|\n",
        "<seg id=\"0\">a b|c</seg>\n(S (N a) [b <c>])\na\nb\n{ a }\n",
        "# global.columns = FORM X:Y HEAD MISC\na\tb\t2\tCopyOf=2\n#\tc\t0\tCxnElt=1:a,2:b\n",
        "# text = ab c\n# text_orig = c\n# joined_orig = 1+2 2+0\n# token_orig = 2+1 x _ _\n"
        "1\ta\t_\tX\t_\t_\t2\tdet\t_\tA=b|SpaceAfter=No\n2\tb\t_\tX\t_\t_\t0\tr\t_\tZ\n",
        "# id\n1-2\tab\t_\t_\t_\t_\t_\t_\t_\t_\n1\ta\t_\tX\t_\t_\t2\tdet\t2:det\t_\n"
        "2\tb\t_\tY\t_\t_\t0\troot\t0:root|2.1:x\t_\n2.1\te\t_\t_\t_\t_\t_\t_\t1:y\t_\n"
        "3\tc\t_\tY\t_\t_\t2\tobj\t_\t_\n\n# text =\n\n1\tc\t_\tX\t_\t_\t_\t_\t_\t_\n"};
    for (size_t i = 0; i < sizeof sentences / sizeof *sentences; i++)
        fuzz(read_sentences, wo_text_of(sentences[i]), 4000);
    const char *links[] = {"1-1 2p1\t3?2\n\n4-4 ||| 1-2 1-2\n1-1 ||| -2.5\n", "0\t1-1-.5-.5\n1\t\n",
                           "1 1 2 S\n3 2 0 P 0.5\n"};
    for (size_t i = 0; i < sizeof links / sizeof *links; i++)
        fuzz(read_links, wo_text_of(links[i]), 4000);
    fuzz(read_links_of_text, wo_text_of("\xc3\x89 x\tc x\t0-1 1-0\n"), 4000);
    fuzz(read_links_of_text,
         wo_text_of("# Sentence pair (1) source length 2 target length 2\nx y\n"
                    "NULL ({ }) a ({ 2 }) x ({ 1 2 })\n"),
         4000);
    return 0;
}
