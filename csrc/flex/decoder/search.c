#include "flex/decoder/search.h"

/* The search for one cell. The queue at n feeds the stack of items that lack n non-terminals. */
typedef struct search {
    wo_flex_workspace *workspace;
    bool whole_sentence;
    float best[WO_FLEX_MAX_NON_TERMINALS]; /* the highest estimate in each queue so far */
    size_t queue_count;
    wo_flex_item **stack;
    size_t stack_size;
} search;

/* Returns a candidate's filler of the given rank, or NULL if it has too few. */
static wo_flex_item *filler_of(const wo_flex_workspace *workspace,
                               const wo_flex_candidate *candidate, size_t rank) {
    wo_flex_item *const *fillers;
    size_t count =
        wo_flex_fillers(workspace, candidate->previous->application, &candidate->choice, &fillers);
    return rank < count ? fillers[rank] : NULL;
}

static float preference_score(const wo_flex_workspace *workspace,
                              const wo_flex_candidate *candidate, const wo_flex_item *filler) {
    return workspace->weights[WO_FLEX_EDGE_FEATURE + WO_PREFERENCE] *
           wo_flex_preference_feature(candidate->previous->application, &candidate->choice,
                                      filler->prefers_left);
}

/* Returns whether neither the candidate's rule nor its filler supplies a word. */
static bool is_wordless(const wo_flex_candidate *candidate) {
    const wo_flex_item *previous = candidate->previous;
    return !previous->application->match.rule->length && candidate->choice.action != WO_FLEX_INSERT;
}

/* Queues a candidate unless it trails the best by more than the margin. A candidate without words
 * never counts as the best, since words cost more out of context than they finally will. */
static void push_candidate(search *s, size_t remaining, const wo_flex_candidate *candidate) {
    wo_flex_workspace *workspace = s->workspace;
    float estimate = candidate->previous->score + candidate->choice.estimate;
    const wo_flex_item *filler = filler_of(workspace, candidate, candidate->rank);
    if (filler)
        estimate += filler->score - filler_of(workspace, candidate, 0)->score +
                    preference_score(workspace, candidate, filler);
    if (estimate < s->best[remaining] - workspace->decoder->settings.margin) return;
    if (estimate > s->best[remaining] && !is_wordless(candidate)) s->best[remaining] = estimate;
    if (WO_PUSH(workspace->candidates, *candidate))
        wo_flex_enqueue(workspace, &workspace->queues[remaining], estimate,
                        workspace->candidates.count - 1);
    else
        workspace->arena.failed = true;
}

static void expand(search *s, wo_flex_item *item, size_t remaining) {
    wo_flex_choice choices[WO_FLEX_MAX_CHOICES];
    size_t count = wo_flex_list_choices(s->workspace, item->application, item->state, choices);
    for (size_t c = 0; c < count; c++)
        push_candidate(s, remaining - 1, &(wo_flex_candidate){item, choices[c], 0});
}

/* Queues the first candidates of a rule, and returns the estimated score of its best path. */
static float start_rule(search *s, const wo_flex_application *application) {
    wo_flex_item *item = WO_TAKE(&s->workspace->arena, wo_flex_item, 1);
    if (!item) return 0;
    *item = (wo_flex_item){.score = application->match.score,
                           .application = application,
                           .state = wo_flex_initial_state(application)};
    if (s->whole_sentence) item->lm = wo_lm_sentence_start(s->workspace->decoder->lm);
    size_t queues = application->non_terminals ? application->non_terminals : 1;
    for (; s->queue_count < queues; s->queue_count++) {
        s->best[s->queue_count] = -INFINITY;
        s->workspace->queues[s->queue_count].count = 0;
    }
    float future = wo_flex_future_score(s->workspace, application, item->state);
    wo_flex_choice to_the_end = {.at.step = application->skeleton.step_count, .estimate = future};
    if (application->non_terminals)
        expand(s, item, application->non_terminals);
    else
        push_candidate(s, 0, &(wo_flex_candidate){item, to_the_end, 0});
    return item->score + future;
}

static void start_rules(search *s, wo_flex_cell *cell) {
    wo_flex_workspace *workspace = s->workspace;
    size_t limit = workspace->decoder->settings.rule_limit;
    if (limit > workspace->ranking.count) limit = workspace->ranking.count;
    cell->applications = WO_TAKE(&workspace->arena, const wo_flex_application *, limit);
    float best = -INFINITY;
    while (cell->application_count < limit && !workspace->arena.failed) {
        wo_ranked next = wo_heap_pop(workspace->ranking.items, &workspace->ranking.count);
        if (wo_ranked_score(next) < best - workspace->decoder->settings.margin) break;
        const wo_flex_application *application =
            wo_flex_augment(workspace, &workspace->matches.items[wo_ranked_item(next)]);
        if (!application) return;
        cell->applications[cell->application_count++] = application;
        float estimate = start_rule(s, application);
        if (estimate > best && application->match.rule->length) best = estimate;
    }
}

/* Reads the words from symbol `at` up to `end`, and returns their log10 probability. */
static float read_words(const wo_flex_workspace *workspace, wo_flex_item *item, size_t at,
                        size_t end) {
    float score = 0;
    for (; at < end; at++)
        score += wo_lm_append_word(
            workspace->decoder->lm, &item->lm,
            wo_flex_lm_word_at(workspace, item->application->match.symbols[at].word));
    return score;
}

/* Advances a vertex over the terminals that come before the next choice. */
static wo_flex_vertex skip_words(const wo_flex_application *application, wo_flex_vertex vertex) {
    const wo_flex_skeleton *skeleton = &application->skeleton;
    while (vertex.step < skeleton->step_count && !skeleton->steps[vertex.step].allowed &&
           wo_flex_is_word(application->match.symbols[skeleton->steps[vertex.step].symbol]))
        vertex = wo_flex_follow(skeleton, vertex, 0);
    return vertex;
}

/* Completes an item that has reached the end of its rule. Returns the log10 probability of </s> if
 * the item is the whole sentence, and otherwise 0. */
static float finish(const search *s, wo_flex_item *item) {
    const wo_lm *lm = s->workspace->decoder->lm;
    bool prefers_left = item->lm.left_count && item->application->match.rule->prefers_left;
    float score = s->whole_sentence ? wo_lm_append_word(lm, &item->lm, lm->end) : 0;
    *item = s->whole_sentence ? (wo_flex_item){.lm.closed = true}
                              : (wo_flex_item){.lm = item->lm, .prefers_left = prefers_left};
    return score;
}

/* Scores a candidate with the language model, and fills in its arc and the item that the arc
 * reaches. */
static void follow(const search *s, const wo_flex_candidate *candidate, wo_flex_arc *arc,
                   wo_flex_item *item) {
    const wo_flex_workspace *workspace = s->workspace;
    const wo_flex_item *previous = candidate->previous;
    const wo_flex_application *application = previous->application;
    const wo_flex_choice *choice = &candidate->choice;
    wo_flex_item *filler = filler_of(workspace, candidate, candidate->rank);
    *item =
        (wo_flex_item){.lm = previous->lm, .application = application, .state.vertex = choice->at};
    uint8_t end = wo_flex_symbol_at(application, choice->at.step);
    float lm = read_words(workspace, item,
                          wo_flex_symbol_at(application, previous->state.vertex.step), end);
    float score = previous->score - wo_flex_lm_rest_cost(workspace, &previous->lm);
    if (filler) {
        score += choice->score + filler->score - wo_flex_lm_rest_cost(workspace, &filler->lm) +
                 preference_score(workspace, candidate, filler);
        lm += wo_lm_append_fragment(workspace->decoder->lm, &item->lm, &filler->lm);
        item->state = wo_flex_state_after(application, choice);
        size_t after = wo_flex_symbol_at(application, item->state.vertex.step);
        item->state.vertex = skip_words(application, item->state.vertex);
        end = wo_flex_symbol_at(application, item->state.vertex.step);
        lm += read_words(workspace, item, after, end);
    }
    if (item->state.vertex.step == application->skeleton.step_count) lm += finish(s, item);
    lm *= WO_LN_10;
    item->score = score + workspace->weights[WO_FLEX_LM_FEATURE] * lm +
                  wo_flex_lm_rest_cost(workspace, &item->lm);
    *arc = (wo_flex_arc){candidate->previous, filler, *choice, end, item->score, lm, NULL};
}

/* Items with equal keys score alike however they are extended, so they may recombine. */
static uint64_t recombination_key(const wo_flex_item *item) {
    const wo_lm_fragment *lm = &item->lm;
    const wo_flex_path_state *state = &item->state;
    uint64_t key = wo_hash_pair((uintptr_t)item->application + item->prefers_left,
                                state->vertex.step << 8 | state->deletable);
    key = wo_hash_pair(key, state->vertex.waiting);
    for (size_t i = 0; i < lm->left_count; i++) key = key * 0x100000001b3u + lm->left[i] + 1;
    return wo_hash_pair(key, (uint64_t)lm->right << 1 | lm->closed);
}

static void add_to_stack(search *s, const wo_flex_candidate *candidate) {
    wo_flex_workspace *workspace = s->workspace;
    wo_flex_arc *arc = WO_TAKE(&workspace->arena, wo_flex_arc, 1);
    if (!arc) return;
    wo_flex_item reached;
    follow(s, candidate, arc, &reached);
    uint32_t *index =
        wo_map_insert(&workspace->seen, recombination_key(&reached), (uint32_t)s->stack_size);
    workspace->arena.failed |= !index;
    if (!index) return;
    if (*index == s->stack_size) {
        wo_flex_item *item = WO_TAKE(&workspace->arena, wo_flex_item, 1);
        s->stack[s->stack_size++] = item;
        if (!item) return;
        *item = reached;
    }
    wo_flex_item *item = s->stack[*index];
    if (reached.score > item->score) item->score = reached.score;
    arc->next = item->arcs;
    item->arcs = arc;
}

static void fill_stack(search *s, size_t remaining) {
    wo_flex_workspace *workspace = s->workspace;
    wo_flex_queue *queue = &workspace->queues[remaining];
    s->stack_size = 0;
    wo_map_clear(&workspace->seen);
    for (size_t pops = workspace->decoder->settings.beam; pops && queue->count; pops--) {
        wo_ranked best = wo_heap_pop(queue->items, &queue->count);
        if (workspace->arena.failed ||
            wo_ranked_score(best) < s->best[remaining] - workspace->decoder->settings.margin)
            return;
        wo_flex_candidate next = workspace->candidates.items[wo_ranked_item(best)];
        add_to_stack(s, &next);
        next.rank++;
        if (filler_of(workspace, &next, next.rank)) push_candidate(s, remaining, &next);
    }
}

/* Sorts the last stack into the cell, best first, and sets the empty translation apart. The two
 * share one array. Insertion sort suits it, as the stack is short and nearly in order. */
static void sort_into_cell(const search *s, wo_flex_cell *cell) {
    for (size_t i = 0; i < s->stack_size; i++) {
        wo_flex_item *item = s->stack[i];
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

static void fill_cell(wo_flex_workspace *workspace, size_t node, wo_flex_form form) {
    wo_flex_cell *cell = &workspace->cells[node][form];
    search s = {.workspace = workspace, .whole_sentence = !node && form == WO_FLEX_FULL};
    s.stack = cell->items =
        WO_TAKE(&workspace->arena, wo_flex_item *, workspace->decoder->settings.beam);
    workspace->candidates.count = 0;
    wo_flex_match_rules(workspace, node, form);
    start_rules(&s, cell);
    for (size_t remaining = s.queue_count; remaining-- && !workspace->arena.failed;) {
        fill_stack(&s, remaining);
        for (size_t i = 0; remaining && i < s.stack_size && !workspace->arena.failed; i++)
            expand(&s, s.stack[i], remaining);
    }
    if (!workspace->arena.failed) sort_into_cell(&s, cell);
}

wo_status wo_flex_search(wo_flex_workspace *workspace, const wo_sentence *sentence,
                         wo_error *error) {
    WO_TRY(wo_flex_begin_sentence(workspace, sentence, error));
    for (size_t node = sentence->length; node--;) {
        wo_flex_find_source_matches(workspace, node);
        for (wo_flex_form form = WO_FLEX_BARE; form < WO_FLEX_FORMS; form++) {
            fill_cell(workspace, node, form);
            if (workspace->arena.failed) return wo_no_memory(error);
        }
    }
    return WO_OK;
}
