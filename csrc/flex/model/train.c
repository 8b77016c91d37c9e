#include "flex/model/train.h"

#include <stdlib.h>

#include "flex/model/model.h"
#include "flex/rules/attachment.h"
#include "flex/rules/collect.h"

enum { REPORT_EVERY = 1024 };

typedef struct trainer {
    const wo_corpus *source, *target;
    const wo_progress *progress;
    wo_lexicon *lexicon;
    wo_arena arena, scratch;
    wo_flex_example *examples;
    size_t example_count;
    wo_flex_vocab_entry *vocabulary;
    wo_map tag_counts;
    wo_flex_statistics statistics;
    wo_buffer payload;
} trainer;

static wo_status make_examples(trainer *t, wo_error *error) {
    size_t size = wo_corpus_size(t->source);
    t->examples = WO_TAKE(&t->arena, wo_flex_example, size);
    for (size_t i = 0; i < size; i++) {
        if (i % REPORT_EVERY == 0) WO_TRY(wo_report(t->progress, "matching trees", i, size, error));
        wo_arena_reset(&t->scratch);
        if (!t->examples || !wo_flex_link_example(t->source, t->target, i, t->lexicon, &t->arena,
                                                  &t->scratch, &t->examples[t->example_count]))
            return wo_no_memory(error);
        t->example_count += t->examples[t->example_count].node_count > 0;
    }
    if (t->example_count) return WO_OK;
    return wo_fail(error, WO_BAD_INPUT, "no sentence has a link; give the bitext's word links");
}

static wo_status restructure_examples(trainer *t, wo_error *error) {
    const bool *attaches_right = NULL;
    if (!(wo_corpus_annotations(t->target) & WO_TREE)) {
        size_t words = wo_corpus_words(t->target)->count;
        attaches_right =
            wo_flex_find_attachment_sides(t->examples, t->example_count, words, &t->arena);
        if (!attaches_right) return wo_no_memory(error);
    }
    for (size_t i = 0; i < t->example_count; i++)
        wo_flex_restructure_example(&t->examples[i], attaches_right);
    return WO_OK;
}

static uint64_t tagged_word(wo_flex_vocab_entry entry) {
    return wo_hash_pair(entry.token.word, entry.token.tag);
}

static bool count_tags(trainer *t, size_t index) {
    wo_record record;
    wo_arena_reset(&t->scratch);
    if (!wo_corpus_get(t->target, index, &t->scratch, &record)) return false;
    size_t length;
    const uint32_t *ids = wo_corpus_word_ids(t->target, index, &length);
    for (size_t i = 0; i < length; i++) {
        const char *const *tags = record.sentence.tags;
        wo_flex_vocab_entry seen =
            wo_flex_vocab_entry_of(record.sentence.words[i], tags ? tags[i] : "_");
        uint32_t *count = wo_map_insert(&t->tag_counts, tagged_word(seen), 0);
        if (!count) return false;
        wo_flex_vocab_entry *best = &t->vocabulary[ids[i]];
        ++*count;
        uint32_t best_count = wo_map_get(&t->tag_counts, tagged_word(*best));
        if (best_count == WO_ABSENT || *count > best_count) *best = seen;
    }
    return true;
}

static wo_status store_vocabulary(trainer *t, wo_error *error) {
    size_t words = wo_corpus_words(t->target)->count, size = wo_corpus_size(t->target);
    t->vocabulary = WO_TAKE_ZEROED(&t->arena, wo_flex_vocab_entry, words);
    /* Words that only held-back sentences have are never counted. */
    for (size_t id = 0; t->vocabulary && id < words; id++)
        t->vocabulary[id] = wo_flex_vocab_entry_of(wo_corpus_words(t->target)->strings[id], "_");
    for (size_t i = 0; i < size; i++) {
        if (i % REPORT_EVERY == 0) WO_TRY(wo_report(t->progress, "counting tags", i, size, error));
        if (!t->vocabulary || !count_tags(t, i)) return wo_no_memory(error);
    }
    wo_buffer text = {0};
    for (const wo_flex_vocab_entry *entry = t->vocabulary; entry < t->vocabulary + words; entry++) {
        wo_put(&text, entry->word, strlen(entry->word) + 1);
        wo_put(&text, entry->tag, strlen(entry->tag) + 1);
    }
    wo_store_array(&t->payload, text.data, text.size, 1);
    t->payload.failed |= text.failed;
    wo_buffer_free(&text);
    return WO_OK;
}

/* A sibling is counted as a terminal, and also as a non-terminal if a rule could make it one. */
static bool count_sibling(trainer *t, const wo_flex_example *example, wo_flex_token child,
                          int sibling, bool left) {
    wo_flex_target_word word = example->targets[sibling];
    uint64_t terminal = t->vocabulary[word.id].token.word;
    if (!wo_flex_count_side(&t->statistics, child, terminal, left)) return false;
    if (example->yields[word.owner].head_word != sibling) return true;
    uint64_t non_terminal = wo_flex_non_terminal_token(example->nodes[word.owner].tag).word;
    return wo_flex_count_side(&t->statistics, child, non_terminal, left);
}

/* Counts a source child as if it had floated to where its translation is. */
static bool count_child(trainer *t, const wo_flex_example *example, size_t node) {
    int at = example->yields[node].head_word;
    if (at < 0 || at == example->yields[example->nodes[node].parent].head_word) return true;
    int head = example->targets[at].head;
    wo_flex_token child = {example->nodes[node].word, example->nodes[node].tag};
    size_t before = 0, after = 0;
    for (int sibling = 0; sibling < example->target_count; sibling++) {
        if (sibling == at || example->targets[sibling].head != head) continue;
        bool same_side = (sibling < head) == (at < head);
        if (same_side && sibling < at) before++;
        if (same_side && sibling > at) after++;
        if (!count_sibling(t, example, child, sibling, at < sibling)) return false;
    }
    return wo_flex_count_side(&t->statistics, child, WO_FLEX_MIDDLE, at < head) &&
           wo_flex_count_insertion(&t->statistics, child,
                                   t->vocabulary[example->targets[head].id].token,
                                   wo_flex_position_type(at < head, before, after));
}

static wo_status store_statistics(trainer *t, wo_error *error) {
    for (size_t i = 0; i < t->example_count; i++) {
        if (i % REPORT_EVERY == 0)
            WO_TRY(wo_report(t->progress, "counting insertions", i, t->example_count, error));
        for (size_t node = 1; node < t->examples[i].node_count; node++)
            if (!count_child(t, &t->examples[i], node)) return wo_no_memory(error);
    }
    bool fits = wo_flex_store_statistics(&t->payload, &t->statistics);
    wo_flex_statistics_free(&t->statistics);
    if (fits) return WO_OK;
    return wo_fail(error, WO_OVER_LIMIT,
                   "the insertion counts are over the limit of 4 GB; train on less text");
}

static wo_status write_payload(trainer *t, const wo_flex_options *options, wo_error *error) {
    WO_TRY(wo_flex_check_source(t->source, error));
    WO_TRY(wo_lexicon_new(t->source, t->target, t->progress, &t->lexicon, error));
    WO_TRY(make_examples(t, error));
    WO_TRY(restructure_examples(t, error));
    WO_TRY(store_vocabulary(t, error));
    WO_TRY(store_statistics(t, error));
    WO_TRY(
        wo_flex_train_classifier(t->examples, t->example_count, t->progress, &t->payload, error));
    WO_TRY(wo_flex_collect_rules(t->examples, t->example_count, t->lexicon, &options->mining,
                                 t->progress, &t->payload, error));
    wo_arena_free(&t->arena);
    wo_store_lm(&t->payload, options->lm);
    wo_store_array(&t->payload, options->default_weights, options->weight_count, sizeof(double));
    return WO_OK;
}

wo_status wo_flex_check_source(const wo_corpus *source, wo_error *error) {
    if (wo_corpus_annotations(source) & WO_TREE) return WO_OK;
    return wo_fail(error, WO_BAD_INPUT,
                   "a flex model needs dependency trees, and the source lacks them; give CoNLL-U "
                   "or word|tag|class|head:relation factors");
}

wo_status wo_flex_train(const wo_corpus *source, const wo_corpus *target,
                        const wo_flex_options *options, const wo_progress *progress,
                        wo_model **model, wo_error *error) {
    trainer t = {.source = source, .target = target, .progress = progress};
    wo_status status = write_payload(&t, options, error);
    wo_lexicon_free(t.lexicon);
    wo_arena_free(&t.arena);
    wo_arena_free(&t.scratch);
    wo_map_free(&t.tag_counts);
    wo_flex_statistics_free(&t.statistics);
    if (!status)
        return wo_model_of_payload(&wo_flex_kind, wo_corpus_annotations(source), &t.payload, model,
                                   error);
    wo_buffer_free(&t.payload);
    return status;
}

size_t wo_flex_count_known_ngrams(const wo_lm *lm, wo_text line) {
    wo_lm_state state = lm->begin;
    size_t known = 0, words = 0;
    for (wo_text token; wo_next_token(&line, &token);) {
        wo_lm_score(lm, &state, wo_lm_word(lm, token));
        words++;
        known += lm->contexts[state].length > words || lm->contexts[state].length + 1u == lm->order;
    }
    return known;
}
