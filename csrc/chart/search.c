#include "chart/search.h"

/* The search for one cell. The queue at n feeds the stack of items that lack n non-terminals. */
typedef struct search {
    wo_chart *chart;
    bool whole_sentence;
    float best[WO_MAX_NON_TERMINALS]; /* the highest estimate in each queue so far */
    size_t queue_count;
    wo_item **stack;
    size_t stack_size;
} search;

/* NULL if there is none of that rank. */
static wo_item *filler_of(const wo_chart *chart, const wo_candidate *candidate, size_t rank) {
    wo_item *const *fillers;
    size_t count =
        wo_fillers(chart, candidate->previous->application, &candidate->choice, &fillers);
    return rank < count ? fillers[rank] : NULL;
}

static float preference_score(const wo_chart *chart, const wo_candidate *candidate,
                              const wo_item *filler) {
    return chart->weights[WO_F_EDGE + WO_PREFERENCE] *
           wo_preference_feature(candidate->previous->application, &candidate->choice,
                                 filler->prefers_left);
}

/* Whether there are no words yet, and none to come from the rule or the filler. */
static bool is_wordless(const wo_candidate *candidate) {
    const wo_item *previous = candidate->previous;
    return !previous->application->match.rule->length && candidate->choice.action != WO_INSERT;
}

/* Words cost more out of context than in it, so an empty hypothesis does not set the margin. */
static void offer(search *s, size_t lacking, const wo_candidate *candidate) {
    wo_chart *chart = s->chart;
    float estimate = candidate->previous->score + candidate->choice.estimate;
    const wo_item *filler = filler_of(chart, candidate, candidate->rank);
    if (filler)
        estimate += filler->score - filler_of(chart, candidate, 0)->score +
                    preference_score(chart, candidate, filler);
    if (estimate < s->best[lacking] - chart->decoder->settings.margin) return;
    if (estimate > s->best[lacking] && !is_wordless(candidate)) s->best[lacking] = estimate;
    if (WO_PUSH(chart->candidates, *candidate))
        wo_enqueue(chart, &chart->queues[lacking], estimate, chart->candidates.count - 1);
    else
        chart->arena.failed = true;
}

static void expand(search *s, wo_item *item, size_t lacking) {
    wo_choice choices[WO_MAX_CHOICES];
    size_t count = wo_list_choices(s->chart, item->application, item->point, choices);
    for (size_t c = 0; c < count; c++) offer(s, lacking - 1, &(wo_candidate){item, choices[c], 0});
}

/* Returns the best that the rule is expected to score. */
static float start_rule(search *s, const wo_application *application) {
    wo_item *item = WO_TAKE(&s->chart->arena, wo_item, 1);
    if (!item) return 0;
    *item = (wo_item){.score = application->match.score,
                      .application = application,
                      .point = wo_first_point(application)};
    if (s->whole_sentence) item->lm = wo_lm_sentence_start(s->chart->decoder->lm);
    size_t queues = application->non_terminals ? application->non_terminals : 1;
    for (; s->queue_count < queues; s->queue_count++) {
        s->best[s->queue_count] = -INFINITY;
        s->chart->queues[s->queue_count].count = 0;
    }
    float future = wo_future(s->chart, application, item->point);
    wo_choice to_the_end = {.at.step = application->skeleton.step_count, .estimate = future};
    if (application->non_terminals)
        expand(s, item, application->non_terminals);
    else
        offer(s, 0, &(wo_candidate){item, to_the_end, 0});
    return item->score + future;
}

static void start_rules(search *s, wo_cell *cell) {
    wo_chart *chart = s->chart;
    size_t limit = chart->decoder->settings.rule_limit;
    if (limit > chart->ranking.count) limit = chart->ranking.count;
    cell->applications = WO_TAKE(&chart->arena, const wo_application *, limit);
    float best = -INFINITY;
    while (cell->application_count < limit && !chart->arena.failed) {
        wo_ranked next = wo_heap_pop(chart->ranking.items, &chart->ranking.count);
        if (wo_ranked_score(next) < best - chart->decoder->settings.margin) break;
        const wo_application *application =
            wo_augment(chart, &chart->matches.items[wo_ranked_item(next)]);
        if (!application) return;
        cell->applications[cell->application_count++] = application;
        float estimate = start_rule(s, application);
        if (estimate > best && application->match.rule->length) best = estimate;
    }
}

/* Reads the words from symbol `at` up to `end`, and returns their log10 probability. */
static float read_words(const wo_chart *chart, wo_item *item, size_t at, size_t end) {
    float score = 0;
    for (; at < end; at++)
        score += wo_lm_append_word(chart->decoder->lm, &item->lm,
                                   wo_lm_word_at(chart, item->application->match.symbols[at].word));
    return score;
}

/* Goes on over the terminals that come before the next choice. */
static wo_vertex skip_words(const wo_application *application, wo_vertex vertex) {
    const wo_skeleton *skeleton = &application->skeleton;
    while (vertex.step < skeleton->step_count && !skeleton->steps[vertex.step].allowed &&
           wo_is_word(application->match.symbols[skeleton->steps[vertex.step].symbol]))
        vertex = wo_follow(skeleton, vertex, 0);
    return vertex;
}

/* Turns an item at the end of its rule into a whole one, and returns what </s> adds. */
static float finish(const search *s, wo_item *item) {
    const wo_lm *lm = s->chart->decoder->lm;
    bool prefers_left = item->lm.left_count && item->application->match.rule->prefers_left;
    float score = s->whole_sentence ? wo_lm_append_word(lm, &item->lm, lm->end) : 0;
    *item = s->whole_sentence ? (wo_item){.lm.closed = true}
                              : (wo_item){.lm = item->lm, .prefers_left = prefers_left};
    return score;
}

/* Follows a candidate's arc, and gives the item that it reaches. */
static void follow(const search *s, const wo_candidate *candidate, wo_arc *arc, wo_item *item) {
    const wo_chart *chart = s->chart;
    const wo_item *previous = candidate->previous;
    const wo_application *application = previous->application;
    const wo_choice *choice = &candidate->choice;
    wo_item *filler = filler_of(chart, candidate, candidate->rank);
    *item = (wo_item){.lm = previous->lm, .application = application, .point.vertex = choice->at};
    uint8_t end = wo_symbol_at(application, choice->at.step);
    float lm = read_words(chart, item, wo_symbol_at(application, previous->point.vertex.step), end);
    float score = previous->score - wo_forgiven(chart, &previous->lm);
    if (filler) {
        score += choice->score + filler->score - wo_forgiven(chart, &filler->lm) +
                 preference_score(chart, candidate, filler);
        lm += wo_lm_append_fragment(chart->decoder->lm, &item->lm, &filler->lm);
        item->point = wo_point_after(application, choice);
        size_t after = wo_symbol_at(application, item->point.vertex.step);
        item->point.vertex = skip_words(application, item->point.vertex);
        end = wo_symbol_at(application, item->point.vertex.step);
        lm += read_words(chart, item, after, end);
    }
    if (item->point.vertex.step == application->skeleton.step_count) lm += finish(s, item);
    lm *= WO_LN_10;
    item->score = score + chart->weights[WO_F_LM] * lm + wo_forgiven(chart, &item->lm);
    *arc = (wo_arc){candidate->previous, filler, *choice, end, item->score, lm, NULL};
}

/* Items with equal keys have the same future. */
static uint64_t recombination_key(const wo_item *item) {
    const wo_lm_fragment *lm = &item->lm;
    const wo_point *point = &item->point;
    uint64_t key = wo_hash_pair((uintptr_t)item->application + item->prefers_left,
                                point->vertex.step << 8 | point->deletable);
    key = wo_hash_pair(key, point->vertex.waiting);
    for (size_t i = 0; i < lm->left_count; i++) key = key * 0x100000001b3u + lm->left[i] + 1;
    return wo_hash_pair(key, (uint64_t)lm->right << 1 | lm->closed);
}

static void add_to_stack(search *s, const wo_candidate *candidate) {
    wo_chart *chart = s->chart;
    wo_arc *arc = WO_TAKE(&chart->arena, wo_arc, 1);
    if (!arc) return;
    wo_item reached;
    follow(s, candidate, arc, &reached);
    uint32_t *index =
        wo_map_insert(&chart->seen, recombination_key(&reached), (uint32_t)s->stack_size);
    chart->arena.failed |= !index;
    if (!index) return;
    if (*index == s->stack_size) {
        wo_item *item = s->stack[s->stack_size++] = WO_TAKE(&chart->arena, wo_item, 1);
        if (!item) return;
        *item = reached;
    }
    wo_item *item = s->stack[*index];
    if (reached.score > item->score) item->score = reached.score;
    arc->next = item->arcs;
    item->arcs = arc;
}

static void fill_stack(search *s, size_t lacking) {
    wo_chart *chart = s->chart;
    wo_queue *queue = &chart->queues[lacking];
    s->stack_size = 0;
    wo_map_clear(&chart->seen);
    for (size_t pops = chart->decoder->settings.beam; pops && queue->count; pops--) {
        wo_ranked best = wo_heap_pop(queue->items, &queue->count);
        if (chart->arena.failed ||
            wo_ranked_score(best) < s->best[lacking] - chart->decoder->settings.margin)
            return;
        wo_candidate next = chart->candidates.items[wo_ranked_item(best)];
        add_to_stack(s, &next);
        if (filler_of(chart, &next, ++next.rank)) offer(s, lacking, &next);
    }
}

/* By insertion, as the last stack is short and nearly in order. The cell shares its array. */
static void sort_into_cell(const search *s, wo_cell *cell) {
    for (size_t i = 0; i < s->stack_size; i++) {
        wo_item *item = s->stack[i];
        if (!item->lm.left_count && !item->lm.closed) {
            cell->empty = item;
            continue;
        }
        size_t at = cell->count++;
        for (; at && cell->items[at - 1]->score < item->score; at--)
            cell->items[at] = cell->items[at - 1];
        cell->items[at] = item;
    }
}

static void fill_cell(wo_chart *chart, size_t node, wo_form form) {
    wo_cell *cell = &chart->cells[node][form];
    search s = {.chart = chart, .whole_sentence = !node && form == WO_FULL};
    s.stack = cell->items = WO_TAKE(&chart->arena, wo_item *, chart->decoder->settings.beam);
    chart->candidates.count = 0;
    wo_match_rules(chart, node, form);
    start_rules(&s, cell);
    for (size_t lacking = s.queue_count; lacking-- && !chart->arena.failed;) {
        fill_stack(&s, lacking);
        for (size_t i = 0; lacking && i < s.stack_size && !chart->arena.failed; i++)
            expand(&s, s.stack[i], lacking);
    }
    if (!chart->arena.failed) sort_into_cell(&s, cell);
}

wo_status wo_fill_chart(wo_chart *chart, const wo_sentence *sentence, wo_error *error) {
    WO_TRY(wo_chart_begin(chart, sentence, error));
    for (size_t node = sentence->length; node--;) {
        wo_find_sites(chart, node);
        for (wo_form form = WO_BARE; form < WO_FORMS; form++) {
            fill_cell(chart, node, form);
            if (chart->arena.failed) return wo_no_memory(error);
        }
    }
    return WO_OK;
}
