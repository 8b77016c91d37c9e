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

/* A rule that is being read. Its pieces are the nodes of its target tree: its symbols, and then its
 * inserted children. For each, `heads` has the piece that it depends on, and `head_words` has the
 * output position of its head word. */
typedef struct open_rule {
    const wo_flex_application *application;
    size_t count;
    int8_t heads[WO_FLEX_MAX_RULE_LENGTH + WO_MAX_FLEXIBLE];
    int16_t head_words[WO_FLEX_MAX_RULE_LENGTH + WO_MAX_FLEXIBLE];
    wo_symbol *described; /* or NULL */
    size_t number;        /* among the rules of the translation */
    size_t next_symbol;
    size_t awaited; /* the piece whose filler is being read */
    /* The steps of the rule's path whose fillers have yet to be read, from the last to the next. */
    const wo_flex_derivation *unread[WO_FLEX_MAX_NON_TERMINALS];
    size_t unread_count;
} open_rule;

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

static void begin_rule(reader *r, open_rule *rule, const wo_flex_derivation *derivation) {
    const wo_flex_application *application = rule->application =
        derivation->arc->previous->application;
    rule->count = application->skeleton.shape.length;
    memcpy(rule->heads, application->skeleton.shape.heads, rule->count);
    rule->described = r->rules ? describe_rule(r->workspace, &application->match) : NULL;
    rule->number = r->rule_count++;
    rule->next_symbol = rule->unread_count = 0;
    for (; derivation->arc; derivation = derivation->parts[0])
        if (derivation->arc->filler && derivation->arc->choice.action != WO_FLEX_DELETE)
            rule->unread[rule->unread_count++] = derivation;
}

static void read_words_before(reader *r, open_rule *rule, size_t end) {
    const wo_flex_rule_symbol *symbols = rule->application->match.symbols;
    for (size_t i = rule->next_symbol; i < end; i++)
        if (wo_flex_is_word(symbols[i]))
            rule->head_words[i] = (int16_t)add_word(r, symbols[i].word);
    rule->next_symbol = end;
}

/* Returns the piece that an arc's filler stands for, which is a new one if the arc inserts it. */
static size_t piece_of(const reader *r, open_rule *rule, const wo_flex_arc *arc) {
    if (arc->choice.action == WO_FLEX_FILL) return wo_flex_arc_middle(arc);
    size_t piece = rule->count++;
    rule->heads[piece] = wo_flex_step_of(rule->application, &arc->choice)->head;
    if (!rule->described) return piece;
    size_t child = rule->application->match.source->floating[arc->choice.flexible];
    rule->described[piece] = non_terminal(r->workspace, WO_FLEXIBLE, child, rule->heads[piece]);
    rule->described[piece].prefers_left = arc->filler->prefers_left;
    return piece;
}

/* Sets the head of each piece's head word in the output tree, and returns the position of the root.
 * In a rule with no symbols, the first child heads the others. */
static int join_pieces(reader *r, const open_rule *rule) {
    int root = NO_WORD;
    for (size_t piece = 0; piece < rule->count; piece++) {
        int word = rule->head_words[piece], head = rule->heads[piece];
        r->heads[word] = (head < 0 ? root : rule->head_words[head]) + 1;
        if (!r->heads[word]) root = word;
    }
    return root;
}

/* Appends the words of a complete derivation, which must have some, and returns the position of
 * their head. `stack` has room for all its rules, which may nest too deep for the call stack. */
static int read_rules(reader *r, const wo_flex_derivation *derivation, open_rule *stack) {
    open_rule *rule = stack;
    begin_rule(r, rule, derivation);
    for (;;) {
        while (rule->unread_count) {
            const wo_flex_derivation *step = rule->unread[--rule->unread_count];
            read_words_before(r, rule, wo_flex_arc_middle(step->arc));
            rule->awaited = piece_of(r, rule, step->arc);
            begin_rule(r, ++rule, step->parts[1]);
        }
        read_words_before(r, rule, rule->application->skeleton.shape.length);
        if (r->rules) r->rules[rule->number] = (wo_flex_used_rule){rule->described, rule->count};
        int head_word = join_pieces(r, rule);
        if (rule == stack) return head_word;
        rule--;
        rule->head_words[rule->awaited] = (int16_t)head_word;
    }
}

static size_t max_rules(const wo_sentence *source) { return WO_FLEX_FORMS * source->length; }

static void read_translation(wo_flex_workspace *workspace, const wo_flex_derivation *derivation,
                             bool with_rules, open_rule *stack, wo_flex_translation *translation) {
    wo_arena *arena = &workspace->arena;
    size_t length = derivation->length, rules = max_rules(workspace->sentence);
    reader r = {.workspace = workspace,
                .words = WO_TAKE(arena, const char *, length),
                .tags = WO_TAKE(arena, const char *, length),
                .relations = WO_TAKE(arena, const char *, length),
                .heads = WO_TAKE(arena, int32_t, length),
                .rules = with_rules ? WO_TAKE(arena, wo_flex_used_rule, rules) : NULL};
    if (arena->failed) return;
    int root = read_rules(&r, derivation, stack);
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
    open_rule *stack = WO_TAKE(&workspace->arena, open_rule, max_rules(sentence));
    wo_map_clear(&workspace->seen);
    for (*count = 0; *count < nbest; ++*count) {
        const wo_flex_derivation *derivation =
            wo_flex_nth_derivation(workspace, workspace->cells[0][WO_FLEX_FULL].items[0], *count);
        if (!derivation) break;
        read_translation(workspace, derivation, with_rules, stack, &found[*count]);
    }
    /* A long list leaves a table too large to clear at every stack. */
    if (workspace->seen.count > workspace->decoder->settings.beam) wo_map_free(&workspace->seen);
    *translations = found;
    return workspace->arena.failed ? wo_no_memory(error) : WO_OK;
}
