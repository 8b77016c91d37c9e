/* Fuzzes the payload of a flex model by opening and using it, and fuzzes the rules that lattices
 * are built from. */
#include "core/formats/sentence_reader.h"
#include "core/model/file.h"
#include "flex/decoder/grammar.h"
#include "flex/decoder/output.h"
#include "flex/model/model.h"
#include "flex/model/train.h"
#include "fuzz.h"

static const char SOURCE[] = "he|P|0|2:nsubj read|V|0|0:root the|D|0|4:det book|N|0|2:obj\n"
                             "he|P|0|2:nsubj read|V|0|0:root the|D|0|4:det news|N|0|2:obj\n";
static const char TARGET[] = "kare|P|0|5:s wa|A|0|1:c hon|N|0|5:o o|A|0|3:c yonda|V|0|0:root\n"
                             "kare|P|0|5:s wa|A|0|1:c kiji|N|0|5:o o|A|0|3:c yonda|V|0|0:root\n";
static const char INPUT[] = "he|P|0|2:nsubj read|V|0|0:root the|D|0|4:det book|N|0|2:obj "
                            "today|R|0|2:time\n\nthe|D|0|0:root he|P|0|0:root\n";
static const char ARPA[] = "\\data\\\nngram 1=3\nngram 2=1\n\\1-grams:\n-1 <s> -1\n-1 </s>\n"
                           "-1 kare\n\\2-grams:\n-0.5 <s> kare\n\\end\\\n";

static wo_batch *input;
static wo_error error;

static wo_batch *read_batch(const char *text) {
    wo_sentence_reader reader = {0};
    CHECK_OK(wo_lines_in_memory("text", wo_text_of(text), &reader.lines, &error));
    wo_batch *batch = wo_batch_new("text", 0);
    CHECK_OK(wo_read_sentences(&reader, 100, true, batch, &error));
    wo_lines_free(reader.lines);
    return batch;
}

static wo_corpus *read_corpus(const char *text) {
    wo_batch *batch = read_batch(text);
    for (size_t i = 0; i < batch->count; i++)
        CHECK_OK(wo_batch_set_links(batch, i, (wo_link[]){{0, 0}, {1, 4}, {3, 2}}, 3, &error));
    wo_corpus *corpus = wo_corpus_new(WO_TAGS | WO_TREE);
    CHECK_OK(wo_corpus_add(corpus, batch, false, &error));
    wo_batch_free(batch);
    return corpus;
}

static wo_model *train(void) {
    wo_corpus *source = read_corpus(SOURCE), *target = read_corpus(TARGET);
    wo_lines *lines;
    wo_lm *lm;
    wo_model *model;
    CHECK_OK(wo_lines_in_memory("lm", wo_text_of(ARPA), &lines, &error));
    CHECK_OK(wo_lm_read_arpa(lines, NULL, &lm, &error));
    wo_flex_options options = {.mining = {.rule_size = 4, .min_count = 2, .threads = 2}, .lm = lm};
    CHECK_OK(wo_flex_train(source, target, &options, NULL, &model, &error));
    wo_lm_free(lm);
    wo_lines_free(lines);
    wo_corpus_free(source);
    wo_corpus_free(target);
    return model;
}

static void use_rules(const wo_model *model, wo_flex_workspace *workspace) {
    const wo_flex_translation *best;
    size_t count;
    CHECK_OK(
        wo_flex_translate(workspace, &input->records[0].sentence, 1, true, &best, &count, &error));
    for (const wo_flex_used_rule *rule = best->rules; rule < best->rules + best->rule_count;
         rule++) {
        wo_lattice *lattice;
        CHECK_OK(
            wo_lattice_new(model, rule->symbols, rule->symbol_count, NULL, 0, &lattice, &error));
        wo_lattice_free(lattice);
    }
}

static bool open_and_translate(wo_text bytes) {
    wo_buffer payload = {0}, out = {0};
    wo_put_text(&payload, bytes);
    wo_model *model;
    if (wo_model_of_payload(&wo_flex_kind, WO_TAGS | WO_TREE, &payload, &model, &error))
        return false;
    wo_flex_settings settings = {.beam = 4, .rule_limit = 4, .margin = 1};
    for (size_t f = 0; f < WO_FLEX_FEATURES; f++) settings.weights[f] = 0.1f;
    wo_flex_decoder *decoder;
    CHECK_OK(wo_flex_decoder_new(model, NULL, &settings, &decoder, &error));
    wo_flex_workspace *workspace = wo_flex_workspace_new(decoder);
    wo_flex_run run = {.layout = WO_AS_CONLLU, .nbest = 5};
    CHECK_OK(wo_flex_translate_batch(workspace, input, &run, &out, NULL, &error));
    CHECK_OK(wo_flex_put_chart_grammar(workspace, input, 2, &out, &out, &error));
    use_rules(model, workspace);
    wo_buffer_free(&out);
    wo_flex_workspace_free(workspace);
    wo_flex_decoder_free(decoder);
    wo_model_free(model);
    return true;
}

/* Most edits of `fuzz` shift the arrays and are refused at once, so also edit in place. */
static void edit_each_byte(wo_text payload) {
    wo_buffer copy = {0};
    wo_put_text(&copy, payload);
    uint64_t random = 1;
    for (size_t at = 0; at < copy.size; at += 1 + wo_random(&random) % 24) {
        copy.data[at] ^= (char)(1 << wo_random(&random) % 8);
        open_and_translate((wo_text){copy.data, copy.size});
        copy.data[at] = payload.data[at];
    }
    wo_buffer_free(&copy);
}

/* Each pair of digits gives a symbol's kind and head, and the last pair gives a constraint. */
static bool build_lattice(wo_text digits) {
    wo_symbol symbols[10];
    size_t count = 0;
    for (; count < 10 && 2 * count + 3 < digits.size; count++)
        symbols[count] = (wo_symbol){(wo_symbol_kind)(digits.data[2 * count] - '0'), "word", NULL,
                                     digits.data[2 * count + 1] - '1', 0};
    wo_precedence constraint = {0};
    if (count)
        constraint =
            (wo_precedence){digits.data[2 * count] - '0', digits.data[2 * count + 1] - '0'};
    wo_lattice *lattice;
    if (wo_lattice_new(NULL, symbols, count, &constraint, 1, &lattice, &error)) return false;
    const wo_lattice_edge *edges = wo_lattice_edges(lattice, &count);
    CHECK(edges[0].from == 0 && edges[count - 1].to == wo_lattice_vertex_count(lattice) - 1);
    wo_lattice_free(lattice);
    return true;
}

int main(void) {
    enum { HEADER = 64 };
    input = read_batch(INPUT);
    wo_model *model = train();
    wo_text file = wo_model_bytes(model), payload = {file.data + HEADER, file.size - HEADER};
    fuzz(open_and_translate, payload, 500);
    edit_each_byte(payload);
    fuzz(build_lattice, wo_text_of("02001222212345"), 1000);
    wo_model_free(model);
    wo_batch_free(input);
    return 0;
}
