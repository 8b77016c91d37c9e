#include "phrase/decoder/options.h"

#include <math.h>
#include <stdlib.h>

#include "core/formats/sentence.h"
#include "core/formats/sentence_writer.h"
#include "core/formats/word.h"
#include "phrase/decoder/table_line.h"

typedef struct collector {
    wo_phrase_options *options;
    wo_phrase_target_cache *cache;
    const wo_sentence *sentence, *reference;
    const uint64_t *word_keys, *reference_keys;
    wo_arena *arena;
    WO_ARRAY(wo_phrase_option) found; /* for the span in hand */
    wo_buffer text;
} collector;

static wo_status begin_features(collector *in, wo_error *error) {
    const wo_phrase_system *system = in->cache->system;
    wo_phrase_options *options = in->options;
    wo_put_sentence(&in->text, &(wo_record){.sentence = *in->sentence}, NULL, WO_AS_FACTORS,
                    in->arena);
    if (in->text.failed) return wo_no_memory(error);
    const char *const *tokens =
        wo_split_tokens((wo_text){in->text.data, in->text.size}, options->length, in->arena);
    options->contexts = WO_TAKE(in->arena, wo_context *, system->feature_count);
    if (in->arena->failed) return wo_no_memory(error);
    /* Only contexts that were begun are counted, since those are the ones to be ended. */
    for (size_t f = 0; f < system->feature_count; f++) {
        WO_TRY(wo_feature_begin(system->features[f], tokens, options->length, &options->contexts[f],
                                error));
        options->context_count++;
    }
    return WO_OK;
}

static wo_status add_option(collector *in, const wo_phrase_target *target, wo_phrase_span source,
                            wo_phrase_span reference, wo_error *error) {
    const float *weights = in->cache->system->weights + wo_phrase_feature_column(in->cache->system);
    size_t count = in->options->context_count;
    wo_phrase *phrases = count ? WO_TAKE(in->arena, wo_phrase, count) : NULL;
    if (in->arena->failed) return wo_no_memory(error);
    wo_phrase_option option = {target, phrases, target->score, target->estimate, source, reference};
    for (size_t f = 0; f < count; f++) {
        WO_TRY(wo_feature_phrase(in->options->contexts[f], (size_t)source.begin, (size_t)source.end,
                                 target->links, target->link_count, &phrases[f], error));
        option.score += weights[f] * phrases[f].score;
        option.estimate += weights[f] * (phrases[f].score + phrases[f].estimate);
    }
    if (!WO_PUSH(in->found, option)) return wo_no_memory(error);
    /* An insertion sort suffices, because targets come best first and the features move them
     * little. */
    wo_phrase_option *at = &in->found.items[in->found.count - 1];
    for (; at > in->found.items && at[-1].estimate < option.estimate; at--) *at = at[-1];
    *at = option;
    return WO_OK;
}

/* Adds an option for each place where the target phrase occurs in the reference. */
static wo_status add_forced_options(collector *in, const wo_phrase_target *target,
                                    wo_phrase_span source, wo_error *error) {
    for (size_t at = 0; at + target->length <= in->reference->length; at++) {
        size_t matched = 0;
        while (matched < target->length &&
               in->reference_keys[at + matched] == target->word_keys[matched])
            matched++;
        wo_phrase_span in_reference = {(int32_t)at, (int32_t)(at + matched)};
        if (matched == target->length) WO_TRY(add_option(in, target, source, in_reference, error));
    }
    return WO_OK;
}

static bool copy_unknown(collector *in, const char *word, wo_phrase_target_list *targets) {
    in->text.size = 0;
    /* Left as it is, this word would split a line of an n-best list. */
    if (strstr(word, "|||"))
        wo_put_escaped(&in->text, word);
    else
        wo_put_token(&in->text, word);
    wo_put_char(&in->text, '\0');
    return !in->text.failed && wo_phrase_unknown_word_target(in->cache, in->text.data, targets);
}

static wo_status collect_span(collector *in, wo_phrase_span span, uint64_t key, wo_error *error) {
    wo_phrase_target_list targets;
    if (!wo_phrase_find_targets(in->cache, key, (size_t)(span.end - span.begin), &targets))
        return wo_no_memory(error);
    bool is_unknown_word = !targets.count && span.end == span.begin + 1;
    if (is_unknown_word && !copy_unknown(in, in->sentence->words[span.begin], &targets))
        return wo_no_memory(error);
    in->found.count = 0;
    for (size_t i = 0; i < targets.count; i++)
        WO_TRY(in->reference ? add_forced_options(in, &targets.items[i], span, error)
                             : add_option(in, &targets.items[i], span, (wo_phrase_span){0}, error));
    if (!in->found.count) return WO_OK;
    wo_phrase_option *kept = WO_TAKE(in->arena, wo_phrase_option, in->found.count);
    if (!kept) return wo_no_memory(error);
    memcpy(kept, in->found.items, in->found.count * sizeof *kept);
    *wo_phrase_options_of(in->options, span) = (wo_phrase_option_list){kept, in->found.count};
    return WO_OK;
}

/* A span's future cost is the best, over each choice of its last phrase, of that phrase's estimate
 * plus the future cost of the words before it. */
static void compute_future_costs(const wo_phrase_options *options) {
    int32_t length = (int32_t)options->length, longest = (int32_t)options->longest;
    for (int32_t begin = 0; begin <= length; begin++) {
        float *future_cost = wo_phrase_future_cost_of(options, (wo_phrase_span){begin, 0});
        future_cost[begin] = 0;
        for (int32_t end = begin + 1; end <= length; end++) {
            future_cost[end] = -INFINITY;
            for (int32_t split = end - 1; split >= begin && end - split <= longest; split--) {
                const wo_phrase_option_list *last =
                    wo_phrase_options_of(options, (wo_phrase_span){split, end});
                if (last->count && future_cost[split] + last->items->estimate > future_cost[end])
                    future_cost[end] = future_cost[split] + last->items->estimate;
            }
        }
    }
}

static const uint64_t *keys_of(const wo_sentence *sentence, wo_arena *arena) {
    uint64_t *keys = WO_TAKE(arena, uint64_t, sentence->length);
    for (size_t i = 0; keys && i < sentence->length; i++)
        keys[i] = wo_phrase_token_key(wo_text_of(sentence->words[i]));
    return keys;
}

static wo_status collect(collector *in, wo_error *error) {
    wo_phrase_options *options = in->options;
    size_t length = options->length;
    in->word_keys = keys_of(in->sentence, in->arena);
    if (in->reference) in->reference_keys = keys_of(in->reference, in->arena);
    options->lists = WO_TAKE_ZEROED(in->arena, wo_phrase_option_list, length * options->longest);
    options->future_costs = WO_TAKE(in->arena, float, (length + 1) * (length + 1));
    if (in->arena->failed) return wo_no_memory(error);
    if (length && in->cache->system->feature_count) WO_TRY(begin_features(in, error));
    for (size_t begin = 0; begin < length; begin++) {
        uint64_t key = 0;
        for (size_t end = begin + 1; end <= length && end - begin <= options->longest; end++) {
            key = wo_hash_pair(key, in->word_keys[end - 1]);
            WO_TRY(collect_span(in, (wo_phrase_span){(int32_t)begin, (int32_t)end}, key, error));
        }
    }
    compute_future_costs(options);
    return WO_OK;
}

wo_status wo_phrase_collect_options(wo_phrase_options *options, wo_phrase_target_cache *cache,
                                    const wo_sentence *sentence, const wo_sentence *reference,
                                    wo_arena *arena, wo_error *error) {
    size_t longest = cache->system->table->longest_source;
    if (longest > cache->system->max_phrase_length) longest = cache->system->max_phrase_length;
    *options = (wo_phrase_options){.length = sentence->length, .longest = longest};
    collector in = {options, cache, sentence, reference, .arena = arena};
    wo_status status = collect(&in, error);
    free(in.found.items);
    wo_buffer_free(&in.text);
    return status;
}

void wo_phrase_end_options(wo_phrase_options *options) {
    while (options->context_count) wo_feature_end(options->contexts[--options->context_count]);
}
