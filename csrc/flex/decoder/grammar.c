#include "flex/decoder/grammar.h"

#include <math.h>

#include "core/formats/word.h"
#include "flex/decoder/search.h"

/* A subtree's labels. The preference belongs to the child's rule and the side to the parent's, so
 * a floating child has a label for each side, and its own rules score the preference. */
typedef enum role { BARE, FULL, EMPTY, LEFT, RIGHT, ROLES } role;
static const char *const ROLE_NAMES[ROLES] = {"bare", "full", "empty", "left", "right"};

typedef struct label {
    size_t node;
    role role;
} label;

/* A path through a lattice, from its last non-terminal back. */
typedef struct path {
    const struct path *previous;
    wo_flex_choice choice;
    wo_flex_path_state end;
    float score;
} path;

typedef struct writer {
    wo_flex_workspace *workspace;
    size_t number, cap;
    bool (*needed)[ROLES];
    wo_arena scratch; /* for one rule */
    wo_buffer *out;
    const char **unwritable; /* set to a word that Moses could not look up in the language model */
} writer;

/* One order of one rule. */
typedef struct line {
    const wo_flex_application *application;
    /* These three arrays list the non-terminals in target order. */
    const wo_flex_choice *choices[WO_FLEX_MAX_NON_TERMINALS];
    label labels[WO_FLEX_MAX_NON_TERMINALS];
    size_t target_places[WO_FLEX_MAX_NON_TERMINALS];
    size_t count;
    size_t source_order[WO_FLEX_MAX_NON_TERMINALS], source_places[WO_FLEX_MAX_NON_TERMINALS];
    size_t placed, source_length;
} line;

static void put_label(const writer *w, label name) {
    wo_put_string(w->out, "[S");
    wo_put_integer(w->out, (int64_t)w->number);
    wo_put_char(w->out, 'W');
    wo_put_integer(w->out, w->workspace->nodes[name.node].position);
    wo_put_string(w->out, ROLE_NAMES[name.role]);
    wo_put_string(w->out, "] ");
}

static void put_word(const writer *w, const char *word) {
    wo_put_escaped(w->out, word);
    wo_put_char(w->out, ' ');
}

/* Moses looks a word up in the language model as the grammar spells it, so a word that the model
 * holds only unescaped is written unescaped. */
static void put_target_word(const writer *w, const char *word) {
    const wo_lm *lm = w->workspace->decoder->lm;
    size_t start = w->out->size;
    put_word(w, word);
    if (w->out->failed) return;
    wo_text plain = wo_text_of(word), escaped = {w->out->data + start, w->out->size - start - 1};
    if (escaped.size == plain.size || wo_text_is(plain, "<s>") || wo_text_is(plain, "</s>") ||
        wo_lm_word(lm, escaped) != WO_LM_UNKNOWN || wo_lm_word(lm, plain) == WO_LM_UNKNOWN)
        return;
    if (strchr(word, '|') || (word[0] == '[' && word[plain.size - 1] == ']')) *w->unwritable = word;
    w->out->size = start;
    wo_put_text(w->out, plain);
    wo_put_char(w->out, ' ');
}

static void put_source_word(const writer *w, line *l, const char *word) {
    put_word(w, word);
    l->source_length++;
}

static void put_node_word(const writer *w, line *l, size_t node) {
    put_source_word(w, l, w->workspace->sentence->words[w->workspace->nodes[node].position]);
}

/* Writes the line's non-terminal for a node and returns its label, or NULL if there is none. */
static const label *put_non_terminal(const writer *w, line *l, size_t node) {
    for (size_t n = 0; n < l->count; n++) {
        if (l->labels[n].node != node) continue;
        wo_put_string(w->out, "[X]");
        put_label(w, l->labels[n]);
        l->source_order[l->placed] = n;
        l->source_places[l->placed] = l->source_length;
        l->placed++;
        l->source_length++;
        return &l->labels[n];
    }
    return NULL;
}

/* Writes a subtree in source order, down to the line's non-terminals. Its closing `)` is left out
 * if `bare` is set. It climbs by the parents, since the tree may be too deep for the call stack. */
static void put_source(const writer *w, line *l, size_t root, bool bare) {
    const wo_flex_node *nodes = w->workspace->nodes;
    for (size_t node = root;;) {
        const label *name = put_non_terminal(w, l, node);
        bool descends = !name && nodes[node].end > node + 1;
        if (!name && !(descends && nodes[node + 1].precedes_parent)) put_node_word(w, l, node);
        if (descends) {
            node++;
            continue;
        }
        size_t next = nodes[node].end;
        for (bool closes = !name || name->role == BARE;; closes = true) {
            if (closes && !(bare && node == root)) put_source_word(w, l, ")");
            if (node == root) return;
            size_t parent = nodes[node].parent;
            bool is_last = next == nodes[parent].end;
            if (nodes[node].precedes_parent && (is_last || !nodes[next].precedes_parent))
                put_node_word(w, l, parent);
            if (!is_last) break;
            node = parent;
        }
        node = next;
    }
}

static void put_target(const writer *w, line *l) {
    const wo_flex_match *match = &l->application->match;
    size_t n = 0, place = 0;
    for (size_t i = 0; i <= match->rule->length; i++) {
        for (; n < l->count && wo_flex_step_of(l->application, l->choices[n])->symbol == i; n++) {
            wo_put_string(w->out, "[X]");
            put_label(w, l->labels[n]);
            l->target_places[n] = place++;
        }
        if (i == match->rule->length || !wo_flex_is_word(match->symbols[i])) continue;
        put_target_word(w, wo_flex_vocab_entry_at(w->workspace, match->symbols[i].word)->word);
        place++;
    }
}

/* Moses takes the logarithm of each score, so this writes e^feature. */
static void put_score(wo_buffer *out, float feature) {
    double log10 = fmin(fmax(feature / WO_LN_10, -37), 37), exponent = floor(log10);
    wo_put_decimal(out, pow(10, log10 - exponent), 6);
    if (exponent) {
        wo_put_char(out, 'e');
        wo_put_integer(out, (int64_t)exponent);
    }
    wo_put_char(out, ' ');
}

static void put_scores(const writer *w, const line *l, role placed_as) {
    float features[WO_FLEX_FEATURES] = {0};
    const wo_flex_match *match = &l->application->match;
    wo_flex_rule_features(w->workspace, match, features);
    for (size_t n = 0; n < l->count; n++)
        wo_flex_add_choice_features(w->workspace, l->application, l->choices[n], features);
    wo_flex_step side = {.symbol = placed_as == RIGHT};
    if (placed_as >= LEFT)
        features[WO_FLEX_EDGE_FEATURE + WO_PREFERENCE] =
            wo_flex_preference(&side, match->rule->prefers_left) - 1;
    for (size_t f = WO_FLEX_RULES_FEATURE; f < WO_FLEX_FEATURES; f++)
        put_score(w->out, features[f]);
}

static void put_line(const writer *w, line *l, label left_side) {
    l->placed = l->source_length = 0;
    put_source(w, l, left_side.node, left_side.role == BARE);
    wo_put_string(w->out, "[X] ||| ");
    put_target(w, l);
    put_label(w, left_side);
    wo_put_string(w->out, "||| ");
    put_scores(w, l, left_side.role);
    wo_put_string(w->out, "|||");
    for (size_t n = 0; n < l->count; n++) {
        wo_put_char(w->out, ' ');
        wo_put_integer(w->out, (int64_t)l->source_places[n]);
        wo_put_char(w->out, '-');
        wo_put_integer(w->out, (int64_t)l->target_places[l->source_order[n]]);
    }
    wo_put_char(w->out, '\n');
}

static label label_of(const wo_flex_application *application, const wo_flex_choice *choice) {
    const wo_flex_match *match = &application->match;
    const wo_flex_step *step = wo_flex_step_of(application, choice);
    if (choice->action == WO_FLEX_DELETE)
        return (label){match->source->floating[choice->flexible], EMPTY};
    if (choice->action == WO_FLEX_FILL)
        return (label){match->source->pattern.nodes[match->symbols[step->symbol].owner], BARE};
    role side = wo_flex_is_unambiguous(step) ? FULL : wo_flex_precedes_head(step) ? LEFT : RIGHT;
    return (label){match->source->floating[choice->flexible], side};
}

static void put_order(writer *w, const wo_flex_application *application, const path *whole,
                      label name) {
    line l = {.application = application, .count = application->non_terminals};
    for (size_t n = l.count; n--; whole = whole->previous) {
        l.choices[n] = &whole->choice;
        l.labels[n] = label_of(application, &whole->choice);
        w->needed[l.labels[n].node][l.labels[n].role] = true;
    }
    put_line(w, &l, name);
}

/* Takes one step of a beam search. It extends `*count` paths by one non-terminal, returns the cap +
 * 1 most promising results, and sets `*count` to their number. */
static const path *extend_paths(writer *w, const wo_flex_application *application,
                                const path *paths, size_t *count) {
    wo_flex_workspace *workspace = w->workspace;
    workspace->candidates.count = workspace->ranking.count = 0;
    for (size_t p = 0; p < *count; p++) {
        wo_flex_choice choices[WO_FLEX_MAX_CHOICES];
        size_t choice_count = wo_flex_list_choices(workspace, application, paths[p].end, choices);
        for (size_t c = 0; c < choice_count; c++) {
            wo_flex_enqueue(workspace, &workspace->ranking, paths[p].score + choices[c].estimate,
                            workspace->candidates.count);
            workspace->arena.failed |= !WO_PUSH(
                workspace->candidates, (wo_flex_candidate){.choice = choices[c], .rank = p});
        }
    }
    *count = workspace->ranking.count <= w->cap ? workspace->ranking.count : w->cap + 1;
    path *longer = WO_TAKE(&w->scratch, path, *count);
    workspace->arena.failed |= !longer;
    if (workspace->arena.failed) *count = 0;
    for (size_t p = 0; p < *count; p++) {
        wo_ranked best = wo_heap_pop(workspace->ranking.items, &workspace->ranking.count);
        const wo_flex_candidate *chosen = &workspace->candidates.items[wo_ranked_item(best)];
        wo_flex_path_state end = wo_flex_state_after(application, &chosen->choice);
        longer[p] =
            (path){&paths[chosen->rank], chosen->choice, end,
                   wo_ranked_score(best) - wo_flex_future_score(workspace, application, end)};
    }
    return longer;
}

/* Writes the empty translation of a rule, if the rule has no symbols and all its floating children
 * can be deleted. */
static void put_empty_order(writer *w, const wo_flex_application *application, size_t node) {
    const wo_flex_source_match *source = application->match.source;
    path steps[WO_MAX_FLEXIBLE + 1] = {0};
    for (size_t j = 0; j < source->floating_count; j++)
        steps[j + 1] =
            (path){&steps[j], .choice = {.action = WO_FLEX_DELETE, .flexible = (uint8_t)j}};
    if (wo_flex_is_nullable(w->workspace, source, application->match.rule))
        put_order(w, application, &steps[source->floating_count], (label){node, EMPTY});
}

static bool has_words(const wo_flex_application *application, const path *whole) {
    return application->match.rule->length || whole->choice.action == WO_FLEX_INSERT;
}

/* Writes up to `cap` orders of a rule. The empty order does not count against the cap, so every
 * label that is used gets some rule. */
static void put_rule(writer *w, const wo_flex_application *application, label name) {
    if (name.role == EMPTY) {
        put_empty_order(w, application, name.node);
        return;
    }
    wo_arena_reset(&w->scratch);
    path start = {.end = wo_flex_initial_state(application)};
    const path *paths = &start;
    size_t count = 1, written = 0;
    for (size_t n = 0; n < application->non_terminals; n++)
        paths = extend_paths(w, application, paths, &count);
    for (size_t p = 0; p < count; p++)
        if (has_words(application, &paths[p]) && written++ < w->cap)
            put_order(w, application, &paths[p], name);
}

/* An empty sentence needs its rule too. Moses writes no line for a sentence that it cannot parse,
 * and then holds back all later lines. */
static void put_sentence_rule(const writer *w, bool empty) {
    for (int side = 0; side < 2; side++) {
        wo_put_string(w->out, empty ? "<s> " : "<s> [X]");
        if (!empty) put_label(w, (label){0, FULL});
        wo_put_string(w->out, side ? "</s> [S] ||| " : "</s> [X] ||| ");
    }
    for (size_t f = WO_FLEX_RULES_FEATURE; f < WO_FLEX_FEATURES; f++) put_score(w->out, 0);
    wo_put_string(w->out, empty ? "|||\n" : "||| 1-1\n");
}

/* Moses' pruning can drop every translation of a label that the sentence needs, and that too would
 * hold back all later lines. So one rule spans the whole sentence. Its sparse feature has a weight
 * that lets it win only where nothing else is left. */
static void put_fallback_rule(const writer *w, const wo_sentence *translation) {
    wo_put_string(w->out, "<s> ");
    put_source(w, &(line){0}, 0, false);
    wo_put_string(w->out, "</s> [X] ||| <s> ");
    for (size_t i = 0; i < translation->length; i++) put_target_word(w, translation->words[i]);
    wo_put_string(w->out, "</s> [S] ||| ");
    for (size_t f = WO_FLEX_RULES_FEATURE; f < WO_FLEX_FEATURES; f++) put_score(w->out, 0);
    wo_put_string(w->out, "||| ||| ||| Fallback 1\n");
}

/* Writes a sentence's input line and its rules. It goes from the top down, so that only the labels
 * that some rule uses get rules. */
static wo_status put_sentence(writer *w, const wo_sentence *sentence, wo_buffer *input,
                              wo_error *error) {
    wo_flex_workspace *workspace = w->workspace;
    const wo_flex_translation *best;
    size_t count;
    WO_TRY(wo_flex_translate(workspace, sentence, 1, false, &best, &count, error));
    w->needed = wo_arena_zeroed(&workspace->arena, sentence->length, sizeof *w->needed);
    if (!w->needed) return wo_no_memory(error);
    put_source(&(writer){.workspace = workspace, .out = input}, &(line){0}, 0, false);
    if (!input->failed) input->size--; /* the last space */
    put_sentence_rule(w, false);
    put_fallback_rule(w, &best->sentence);
    w->needed[0][FULL] = true;
    for (size_t node = 0; node < sentence->length; node++)
        for (role r = ROLES; r--;) {
            const wo_flex_cell *cell =
                &workspace->cells[node][r == BARE ? WO_FLEX_BARE : WO_FLEX_FULL];
            for (size_t a = 0; w->needed[node][r] && a < cell->application_count; a++)
                put_rule(w, cell->applications[a], (label){node, r});
        }
    if (*w->unwritable)
        return wo_fail(error, WO_BAD_INPUT,
                       "the language model holds '%s' unescaped, which a grammar for Moses "
                       "cannot; write | [ ] in the model as &#124; &#91; &#93;",
                       *w->unwritable);
    return workspace->arena.failed ? wo_no_memory(error) : WO_OK;
}

wo_status wo_flex_put_chart_grammar(wo_flex_workspace *workspace, const wo_batch *batch, size_t cap,
                                    wo_buffer *input, wo_buffer *grammar, wo_error *error) {
    const char *unwritable = NULL;
    writer w = {.workspace = workspace, .cap = cap, .out = grammar, .unwritable = &unwritable};
    wo_status status = WO_OK;
    for (size_t i = 0; i < batch->count && !status; i++) {
        w.number = batch->preceding + i;
        const wo_sentence *sentence = &batch->records[i].sentence;
        if (sentence->length)
            status = put_sentence(&w, sentence, input, error);
        else
            put_sentence_rule(&w, true);
        if (status) wo_batch_locate(batch, i, status, error);
        wo_put_char(input, '\n');
    }
    wo_arena_free(&w.scratch);
    return status;
}
