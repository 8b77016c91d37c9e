/* Reading translations off the workspace, with their trees and their rules. */
#include "flex/decoder/nbest.h"

enum { NO_WORD = -1 };

typedef struct reader {
    wo_flex_workspace *workspace;
    const char **words, **tags, **relations;
    int32_t *heads;
    size_t length;
    wo_flex_used_rule *rules; /* or NULL */
    size_t rule_count;
} reader;

/* The nodes of one rule's target tree: its symbols, and then its inserted children. For each,
 * `heads` has the piece that it depends on, and `head_words` has the output position of its head
 * word. */
typedef struct pieces {
    const wo_flex_application *application;
    size_t count;
    int8_t heads[WO_FLEX_MAX_RULE_LENGTH + WO_MAX_FLEXIBLE];
    int16_t head_words[WO_FLEX_MAX_RULE_LENGTH + WO_MAX_FLEXIBLE];
    wo_symbol *described; /* or NULL */
} pieces;

static int read_rule(reader *r, const wo_flex_derivation *derivation);

static wo_symbol non_terminal(const wo_flex_workspace *workspace, wo_symbol_kind kind, size_t node,
                              int head) {
    const wo_sentence *source = workspace->sentence;
    size_t position = workspace->nodes[node].position;
    return (wo_symbol){kind, source->words[position], source->tags ? source->tags[position] : NULL,
                       head, false};
}

/* Returns a rule's symbols as wo_lattice_new takes them, with room after them for the children that
 * will be inserted. */
static wo_symbol *describe_rule(wo_flex_workspace *workspace, const wo_flex_match *match) {
    size_t length = match->rule->length;
    wo_symbol *symbols =
        WO_TAKE(&workspace->arena, wo_symbol, length + match->source->floating_count);
    for (size_t i = 0; symbols && i < length; i++) {
        wo_flex_rule_symbol symbol = match->symbols[i];
        const wo_flex_vocab_entry *entry = wo_flex_vocab_entry_at(workspace, symbol.word);
        size_t owner = match->source->pattern.nodes[symbol.owner];
        symbols[i] = wo_flex_is_word(symbol)
                         ? (wo_symbol){WO_TERMINAL, entry->word, entry->tag, symbol.head, false}
                         : non_terminal(workspace, WO_FIXED, owner, symbol.head);
    }
    return symbols;
}

static int add_word(reader *r, uint32_t word) {
    const wo_flex_vocab_entry *entry = wo_flex_vocab_entry_at(r->workspace, word);
    r->words[r->length] = entry->word;
    r->tags[r->length] = entry->tag;
    r->relations[r->length] = "dep";
    return (int)r->length++;
}

static void read_filler(reader *r, pieces *p, const wo_flex_derivation *derivation) {
    const wo_flex_arc *arc = derivation->arc;
    if (arc->choice.action == WO_FLEX_DELETE) return;
    size_t piece = arc->choice.action == WO_FLEX_FILL ? wo_flex_arc_middle(arc) : p->count++;
    p->head_words[piece] = (int16_t)read_rule(r, derivation->parts[1]);
    if (arc->choice.action == WO_FLEX_FILL) return;
    p->heads[piece] = wo_flex_step_of(p->application, &arc->choice)->head;
    if (!p->described) return;
    size_t child = p->application->match.source->floating[arc->choice.flexible];
    p->described[piece] = non_terminal(r->workspace, WO_FLEXIBLE, child, p->heads[piece]);
    p->described[piece].prefers_left = arc->filler->prefers_left;
}

static void read_path(reader *r, pieces *p, const wo_flex_derivation *derivation) {
    const wo_flex_arc *arc = derivation->arc;
    if (!arc) return;
    read_path(r, p, derivation->parts[0]);
    const wo_flex_rule_symbol *symbols = p->application->match.symbols;
    for (size_t i = wo_flex_arc_begin(arc); i <= arc->end; i++) {
        if (arc->filler && i == wo_flex_arc_middle(arc)) read_filler(r, p, derivation);
        if (i < arc->end && wo_flex_is_word(symbols[i]))
            p->head_words[i] = (int16_t)add_word(r, symbols[i].word);
    }
}

/* Sets the head of each piece's head word in the output tree, and returns the position of the root.
 * In a rule with no symbols, the first child heads the others. */
static int join_pieces(reader *r, const pieces *p) {
    int root = NO_WORD;
    for (size_t piece = 0; piece < p->count; piece++) {
        int word = p->head_words[piece], head = p->heads[piece];
        r->heads[word] = (head < 0 ? root : p->head_words[head]) + 1;
        if (!r->heads[word]) root = word;
    }
    return root;
}

/* Appends the words of a complete derivation, which must have some, and returns the position of
 * their head. */
static int read_rule(reader *r, const wo_flex_derivation *derivation) {
    const wo_flex_application *application = derivation->arc->previous->application;
    pieces p = {.application = application, .count = application->skeleton.shape.length};
    memcpy(p.heads, application->skeleton.shape.heads, p.count);
    size_t number = r->rule_count++;
    if (r->rules) p.described = describe_rule(r->workspace, &application->match);
    read_path(r, &p, derivation);
    if (r->rules) r->rules[number] = (wo_flex_used_rule){p.described, p.count};
    return join_pieces(r, &p);
}

static void read_translation(wo_flex_workspace *workspace, const wo_flex_derivation *derivation,
                             bool with_rules, wo_flex_translation *translation) {
    wo_arena *arena = &workspace->arena;
    size_t length = derivation->length, max_rules = WO_FLEX_FORMS * workspace->sentence->length;
    reader r = {.workspace = workspace,
                .words = WO_TAKE(arena, const char *, length),
                .tags = WO_TAKE(arena, const char *, length),
                .relations = WO_TAKE(arena, const char *, length),
                .heads = WO_TAKE(arena, int32_t, length),
                .rules = with_rules ? WO_TAKE(arena, wo_flex_used_rule, max_rules) : NULL};
    if (arena->failed) return;
    int root = read_rule(&r, derivation);
    r.relations[root] = "root";
    *translation = (wo_flex_translation){{length, r.words, r.tags, NULL, r.relations, r.heads},
                                         derivation->score,
                                         derivation->features,
                                         r.rules,
                                         with_rules ? r.rule_count : 0};
}

wo_status wo_flex_translate(wo_flex_workspace *workspace, const wo_sentence *sentence, size_t nbest,
                            bool with_rules, const wo_flex_translation **translations,
                            size_t *count, wo_error *error) {
    static const float no_features[WO_FLEX_FEATURES];
    static const wo_flex_translation empty = {.features = no_features};
    *translations = &empty;
    *count = 1;
    if (!sentence->length) return WO_OK;
    WO_TRY(wo_flex_search(workspace, sentence, error));
    wo_flex_translation *found = WO_TAKE(&workspace->arena, wo_flex_translation, nbest);
    wo_map_clear(&workspace->seen);
    for (*count = 0; *count < nbest; ++*count) {
        const wo_flex_derivation *derivation =
            wo_flex_nth_derivation(workspace, workspace->cells[0][WO_FLEX_FULL].items[0], *count);
        if (!derivation) break;
        read_translation(workspace, derivation, with_rules, &found[*count]);
    }
    /* A long list leaves a table too large to clear at every stack. */
    if (workspace->seen.count > workspace->decoder->settings.beam) wo_map_free(&workspace->seen);
    *translations = found;
    return workspace->arena.failed ? wo_no_memory(error) : WO_OK;
}
