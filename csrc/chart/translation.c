/* Reading translations off the chart, with their trees and their rules. */
#include "chart/nbest.h"

enum { NO_WORD = -1 };

typedef struct reader {
    wo_chart *chart;
    const char **words, **tags, **relations;
    int32_t *heads;
    size_t length;
    wo_used_rule *rules; /* or NULL */
    size_t rule_count;
} reader;

/* A rule's symbols and then its floating children, each with the head of its words. */
typedef struct pieces {
    const wo_application *application;
    int16_t head_words[WO_MAX_RULE_LENGTH + WO_MAX_FLEXIBLE];
    wo_symbol *described; /* or NULL */
} pieces;

static int read_rule(reader *r, const wo_derivation *derivation);

static wo_symbol non_terminal(const wo_chart *chart, wo_symbol_kind kind, size_t node, int head) {
    const wo_sentence *source = chart->sentence;
    size_t position = chart->nodes[node].position;
    return (wo_symbol){kind, source->words[position], source->tags ? source->tags[position] : NULL,
                       head, false};
}

static wo_symbol *describe_rule(reader *r, const wo_application *application) {
    const wo_match *match = &application->match;
    const wo_rule_shape *shape = &application->skeleton.shape;
    size_t count = shape->length + shape->flexible_count;
    wo_symbol *symbols = WO_TAKE(&r->chart->arena, wo_symbol, count);
    if (!symbols) return NULL;
    for (size_t i = 0; i < shape->length; i++) {
        wo_rule_symbol symbol = match->symbols[i];
        const wo_entry *entry = wo_entry_at(r->chart, symbol.word);
        symbols[i] = wo_is_word(symbol)
                         ? (wo_symbol){WO_TERMINAL, entry->word, entry->tag, symbol.head, false}
                         : non_terminal(r->chart, WO_FIXED,
                                        match->site->pattern.nodes[symbol.owner], symbol.head);
    }
    for (size_t j = 0; j < shape->flexible_count; j++)
        symbols[shape->length + j] =
            non_terminal(r->chart, WO_FLEXIBLE, match->site->floating[j], shape->flexible_heads[j]);
    r->rules[r->rule_count++] = (wo_used_rule){symbols, count};
    return symbols;
}

static int add_word(reader *r, uint32_t word) {
    const wo_entry *entry = wo_entry_at(r->chart, word);
    r->words[r->length] = entry->word;
    r->tags[r->length] = entry->tag;
    r->relations[r->length] = "dep";
    return (int)r->length++;
}

static void read_filler(reader *r, pieces *p, const wo_derivation *derivation) {
    const wo_arc *arc = derivation->arc;
    size_t piece = wo_step_of(p->application, &arc->choice)->allowed
                       ? p->application->skeleton.shape.length + arc->choice.flexible
                       : wo_arc_middle(arc);
    p->head_words[piece] = (int16_t)read_rule(r, derivation->parts[1]);
    if (p->described) p->described[piece].prefers_left = arc->filler->prefers_left;
}

static void read_path(reader *r, pieces *p, const wo_derivation *derivation) {
    const wo_arc *arc = derivation->arc;
    if (!arc) return;
    read_path(r, p, derivation->parts[0]);
    const wo_rule_symbol *symbols = p->application->match.symbols;
    for (size_t i = wo_arc_begin(arc); i <= arc->end; i++) {
        if (arc->filler && i == wo_arc_middle(arc)) read_filler(r, p, derivation);
        if (i < arc->end && wo_is_word(symbols[i]))
            p->head_words[i] = (int16_t)add_word(r, symbols[i].word);
    }
}

/* Joins the pieces into one tree and returns its root. Where a head was translated as nothing, the
 * first of its dependents takes its place. */
static int join_pieces(reader *r, const pieces *p) {
    const wo_rule_shape *shape = &p->application->skeleton.shape;
    int16_t stand_ins[WO_MAX_RULE_LENGTH + 1] = {NO_WORD}, *head_of = stand_ins + 1;
    memcpy(head_of, p->head_words, shape->length * sizeof *head_of);
    for (size_t piece = 0; piece < shape->length + shape->flexible_count; piece++) {
        int16_t word = p->head_words[piece];
        if (word == NO_WORD) continue;
        int head = piece < shape->length ? shape->heads[piece]
                                         : shape->flexible_heads[piece - shape->length];
        for (; head >= 0 && head_of[head] == NO_WORD; head = shape->heads[head])
            head_of[head] = word;
        r->heads[word] = head_of[head] + 1;
        if (head_of[head] == NO_WORD) head_of[head] = word;
    }
    return head_of[-1];
}

/* Appends a whole derivation's words, and returns the position of their head, or NO_WORD. */
static int read_rule(reader *r, const wo_derivation *derivation) {
    pieces p = {.application = derivation->arc->previous->application};
    if (r->rules) p.described = describe_rule(r, p.application);
    read_path(r, &p, derivation);
    return join_pieces(r, &p);
}

static void read_translation(wo_chart *chart, const wo_derivation *derivation, bool with_rules,
                             wo_flex_translation *translation) {
    wo_arena *arena = &chart->arena;
    size_t length = derivation->length, most_rules = WO_FORMS * chart->sentence->length;
    reader r = {.chart = chart,
                .words = WO_TAKE(arena, const char *, length),
                .tags = WO_TAKE(arena, const char *, length),
                .relations = WO_TAKE(arena, const char *, length),
                .heads = WO_TAKE(arena, int32_t, length),
                .rules = with_rules ? WO_TAKE(arena, wo_used_rule, most_rules) : NULL};
    if (arena->failed) return;
    int root = read_rule(&r, derivation);
    if (root != NO_WORD) r.relations[root] = "root";
    *translation = (wo_flex_translation){{length, r.words, r.tags, NULL, r.relations, r.heads},
                                         derivation->score,
                                         derivation->features,
                                         r.rules,
                                         r.rule_count};
}

wo_status wo_flex_translate(wo_chart *chart, const wo_sentence *sentence, size_t nbest,
                            bool with_rules, const wo_flex_translation **translations,
                            size_t *count, wo_error *error) {
    static const float no_features[WO_FLEX_FEATURES];
    static const wo_flex_translation empty = {.features = no_features};
    *translations = &empty;
    *count = 1;
    if (!sentence->length) return WO_OK;
    WO_TRY(wo_fill_chart(chart, sentence, error));
    wo_flex_translation *found = WO_TAKE(&chart->arena, wo_flex_translation, nbest);
    wo_map_clear(&chart->seen);
    for (*count = 0; *count < nbest; ++*count) {
        const wo_derivation *derivation =
            wo_nth_derivation(chart, chart->cells[0][WO_FULL].items[0], *count);
        if (!derivation) break;
        read_translation(chart, derivation, with_rules, &found[*count]);
    }
    /* A long list leaves a table too large to clear at every stack. */
    if (nbest > 1) wo_map_free(&chart->seen);
    *translations = found;
    return chart->arena.failed ? wo_no_memory(error) : WO_OK;
}
