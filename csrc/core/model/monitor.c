/* A monitor counts what the model does not know, and warns once the count is too high to be chance.
 * It reads the first window of words whole, and a sample of the sentences after that. Each window
 * is judged alone, so that a corpus of several parts cannot hide a bad one. */
#include "core/model/monitor.h"

#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>

#include "core/model/kind.h"

enum { WINDOW = 5000, SAMPLE_EVERY = 31, EXAMPLES = 4, EXAMPLE_SIZE = 24 };
/* The first three are also the inventories that they consult. */
enum { TAGS = WO_KNOWN_TAGS, RELATIONS, WORDS, TOKENISATION, CHECKS };

typedef struct check {
    size_t seen, odd;
    char examples[EXAMPLES][EXAMPLE_SIZE];
    size_t example_count;
    char warning[512]; /* empty until it is given */
} check;

struct wo_monitor {
    const wo_profile *profile;
    pthread_mutex_t lock;
    check checks[CHECKS];
    size_t sentences, window_words;
    bool sampling;
    wo_arena arena;
};

wo_monitor *wo_monitor_new(const wo_model *model) {
    wo_monitor *monitor = calloc(1, sizeof *monitor);
    if (!monitor || pthread_mutex_init(&monitor->lock, NULL)) {
        free(monitor);
        return NULL;
    }
    monitor->profile = wo_model_profile(model);
    return monitor;
}

void wo_monitor_free(wo_monitor *monitor) {
    if (!monitor) return;
    pthread_mutex_destroy(&monitor->lock);
    wo_arena_free(&monitor->arena);
    free(monitor);
}

static void keep_example(check *counts, const char *string) {
    if (counts->example_count == EXAMPLES || strlen(string) >= EXAMPLE_SIZE) return;
    for (size_t i = 0; i < counts->example_count; i++)
        if (strcmp(counts->examples[i], string) == 0) return;
    strcpy(counts->examples[counts->example_count++], string);
}

static void look_up(wo_monitor *monitor, size_t kind, const char *string) {
    const wo_inventory *inventory = &monitor->profile->inventories[kind];
    check *counts = &monitor->checks[kind];
    if (!inventory->strings.size) return;
    counts->seen++;
    if (wo_inventory_has(inventory, string)) return;
    counts->odd++;
    keep_example(counts, string);
}

static void add(wo_monitor *monitor, const wo_sentence *sentence) {
    if (!sentence->length || (monitor->sampling && ++monitor->sentences % SAMPLE_EVERY)) return;
    wo_arena_reset(&monitor->arena);
    for (size_t i = 0; i < sentence->length; i++) {
        const char *word = sentence->words[i];
        /* Some corpora have no punctuation or no digits, and so lack the labels of those. */
        if (!wo_is_lexical(word)) continue;
        if (sentence->tags) look_up(monitor, TAGS, sentence->tags[i]);
        if (sentence->relations) look_up(monitor, RELATIONS, sentence->relations[i]);
        look_up(monitor, WORDS, wo_look_up_form(monitor->profile, word, &monitor->arena));
    }
    monitor->window_words += sentence->length;
    /* Whatever tagged a sentence has tokenised it. */
    if (sentence->tags || sentence->heads) return;
    monitor->checks[TOKENISATION].seen++;
    monitor->checks[TOKENISATION].odd += wo_looks_untokenised(sentence);
}

void wo_monitor_add(wo_monitor *monitor, const wo_sentence *sentence) {
    pthread_mutex_lock(&monitor->lock);
    add(monitor, sentence);
    pthread_mutex_unlock(&monitor->lock);
}

void wo_monitor_add_batch(wo_monitor *monitor, const wo_batch *batch) {
    pthread_mutex_lock(&monitor->lock);
    for (size_t i = 0; i < batch->count; i++) add(monitor, &batch->records[i].sentence);
    pthread_mutex_unlock(&monitor->lock);
}

/* Tells whether the odd share is above `limit` by so many standard errors. */
static bool exceeds(const check *counts, double limit, double errors) {
    double seen = (double)counts->seen, excess = (double)counts->odd - limit * seen;
    return excess > 0 && excess * excess > errors * errors * seen * limit * (1 - limit);
}

static bool is_unusual(const wo_monitor *monitor, size_t kind) {
    const check *counts = &monitor->checks[kind];
    if (kind == TOKENISATION)
        return exceeds(counts, 0.3 + 2 * monitor->profile->untokenised_share, 1.25);
    double usual = monitor->profile->inventories[kind].unknown_share;
    /* A far domain leaves a fifth of the common words. Another language leaves almost none. */
    if (kind == WORDS) return exceeds(counts, 1 - (1 - usual) / 6, 3);
    /* Treebanks of one scheme differ in a few rare labels, such as the subtypes of relations. */
    return exceeds(counts, 0.08 + usual, 4);
}

static void put_examples(wo_buffer *out, const check *counts, const wo_inventory *inventory) {
    for (size_t i = 0; i < counts->example_count; i++) {
        wo_put_string(out, i ? " " : ", such as ");
        wo_put_string(out, counts->examples[i]);
    }
    const char *known = inventory->strings.data, *end = known + inventory->strings.size;
    for (size_t i = 0; i < EXAMPLES && known < end; i++, known += strlen(known) + 1) {
        if (!i) wo_put_string(out, " (its commonest are");
        if (strlen(known) >= EXAMPLE_SIZE) continue;
        wo_put_char(out, ' ');
        wo_put_string(out, known);
    }
    wo_put(out, ")", sizeof ")");
}

static void write_warning(const wo_profile *profile, size_t kind, check *counts) {
    static const char *const NAMES[] = {"tags", "relations", "words"};
    const char *const remedies[] = {
        profile->tag_column == WO_UPOS   ? "give it UPOS tags, as in training"
        : profile->tag_column == WO_XPOS ? "give it XPOS tags of the same set, or train it with "
                                           "--tags upos"
                                         : "give it tags of the same set",
        "parse the text as its training text was parsed, or train it on trees like these",
        "check that the text is in its source language, and is tokenised and cased as in training"};
    if (kind == TOKENISATION) {
        snprintf(counts->warning, sizeof counts->warning,
                 "the text looks untokenised: punctuation is attached to words in %zu of %zu "
                 "sentences; tokenise it as the model's training text was",
                 counts->odd, counts->seen);
        return;
    }
    wo_buffer examples = {0};
    put_examples(&examples, counts, &profile->inventories[kind]);
    snprintf(counts->warning, sizeof counts->warning,
             "%zu%% of the input's %s are %sunknown to the model%s; %s",
             100 * counts->odd / counts->seen, NAMES[kind], kind == WORDS ? "rare or " : "",
             examples.failed ? "" : examples.data, remedies[kind]);
    wo_buffer_free(&examples);
}

const char *wo_monitor_warning(wo_monitor *monitor) {
    const char *warning = NULL;
    pthread_mutex_lock(&monitor->lock);
    for (size_t kind = 0; !warning && kind < CHECKS; kind++) {
        check *counts = &monitor->checks[kind];
        if (*counts->warning || !is_unusual(monitor, kind)) continue;
        write_warning(monitor->profile, kind, counts);
        warning = counts->warning;
    }
    if (!warning && monitor->window_words >= WINDOW) {
        for (check *counts = monitor->checks; counts < monitor->checks + CHECKS; counts++)
            counts->seen = counts->odd = counts->example_count = 0;
        monitor->window_words = 0;
        monitor->sampling = true;
    }
    pthread_mutex_unlock(&monitor->lock);
    return warning;
}
