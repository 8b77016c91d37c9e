#include "phrase/decoder/batch.h"

#include <math.h>

#include "core/formats/links.h"
#include "core/formats/nbest_writer.h"
#include "core/formats/over_limit.h"
#include "core/formats/word.h"

static wo_status decode(wo_phrase_search *search, const wo_sentence *sentence,
                        const wo_phrase_request *request, wo_error *error) {
    wo_phrase_listing listing = WO_PHRASE_LIST_BEST;
    if (request->nbest > 1)
        listing = request->distinct ? WO_PHRASE_LIST_DISTINCT : WO_PHRASE_LIST_ALL;
    return wo_phrase_decode(search, sentence, NULL, listing, error);
}

/* Returns the decimal places that give six significant digits, as Moses writes scores. */
static int decimals_for(float score) {
    int decimals = 0;
    for (double size = fabsf(score); size < 1e5 && decimals < 9; size *= 10) decimals++;
    return decimals;
}

/* Writes a half-open span as `first-last`. A span of one word is written as its position alone,
 * unless `always_both` is set. */
static void put_range(wo_buffer *out, int32_t begin, int32_t end, bool always_both) {
    wo_put_integer(out, begin);
    if (end <= begin + 1 && !always_both) return;
    wo_put_char(out, '-');
    wo_put_integer(out, end - 1);
}

static void put_links(wo_buffer *out, const wo_phrase_derivation *derivation) {
    wo_put_string(out, "||| ");
    wo_put_links(out, derivation->links, derivation->link_count);
    if (derivation->link_count) wo_put_char(out, ' ');
}

/* Each phrase is followed by its source span: `|0-1| `. */
static void put_segmented(wo_buffer *out, const wo_phrase_derivation *derivation) {
    wo_text rest = derivation->text, word;
    for (size_t i = 0; i < derivation->segment_count; i++) {
        wo_phrase_segment segment = derivation->segments[i];
        if (segment.target_begin == segment.target_end) continue;
        for (int32_t at = segment.target_begin; at < segment.target_end; at++) {
            wo_next_token(&rest, &word);
            wo_put(out, word.data, word.size + 1);
        }
        wo_put_char(out, '|');
        put_range(out, segment.source_begin, segment.source_end, true);
        wo_put_string(out, "| ");
    }
}

static void put_text(wo_buffer *out, const wo_phrase_derivation *derivation,
                     const wo_phrase_request *request) {
    if (request->best_segmentation)
        put_segmented(out, derivation);
    else
        wo_put_text(out, derivation->text);
}

/* Each label brings the space that goes before its score. */
static void put_features(wo_buffer *out, const wo_phrase_derivation *derivation,
                         const wo_phrase_request *request) {
    wo_put_string(out, WO_NBEST_SEPARATOR);
    for (size_t i = 0; i < request->column_count; i++) {
        float score = derivation->scores[request->columns[i].index];
        wo_put_string(out, request->columns[i].label);
        wo_put_decimal(out, score, decimals_for(score));
    }
}

/* Writes each phrase pair as its source span and its target span, such as `0-1=2`. */
static void put_segmentation(wo_buffer *out, const wo_phrase_derivation *derivation) {
    wo_put_string(out, WO_NBEST_SEPARATOR);
    for (size_t i = 0; i < derivation->segment_count; i++) {
        wo_phrase_segment segment = derivation->segments[i];
        wo_put_char(out, ' ');
        put_range(out, segment.source_begin, segment.source_end, false);
        wo_put_char(out, '=');
        put_range(out, segment.target_begin, segment.target_end, false);
    }
}

static void put_nbest_entry(wo_buffer *out, size_t number, const wo_phrase_derivation *derivation,
                            const wo_phrase_request *request) {
    wo_begin_nbest_entry(out, WO_NBEST_LINE, number);
    wo_begin_nbest_field(out, WO_NBEST_LINE, "output");
    put_text(out, derivation, request);
    put_features(out, derivation, request);
    wo_put_nbest_score(out, WO_NBEST_LINE, derivation->score, decimals_for(derivation->score));
    if (request->nbest_segmentation) put_segmentation(out, derivation);
    if (request->nbest_links) {
        wo_put_char(out, ' ');
        put_links(out, derivation);
    }
    wo_put_char(out, '\n');
}

static wo_status write_derivations(wo_phrase_search *search, size_t number,
                                   const wo_phrase_request *request, wo_buffer *best,
                                   wo_buffer *nbest, wo_error *error) {
    const wo_phrase_derivation *derivation;
    WO_TRY(wo_phrase_next_derivation(search, &derivation, error));
    put_text(best, derivation, request);
    if (request->best_links) put_links(best, derivation);
    for (size_t rank = 1; derivation && rank <= request->nbest; rank++) {
        put_nbest_entry(nbest, number, derivation, request);
        if (rank < request->nbest) WO_TRY(wo_phrase_next_derivation(search, &derivation, error));
    }
    return WO_OK;
}

static void put_untranslated(wo_buffer *out, const wo_sentence *sentence) {
    for (size_t i = 0; i < sentence->length; i++) {
        wo_put_token(out, sentence->words[i]);
        wo_put_char(out, ' ');
    }
}

wo_status wo_phrase_write_translations(wo_phrase_search *search, const wo_batch *batch,
                                       const wo_phrase_request *request, wo_buffer *best,
                                       wo_buffer *nbest, size_t *passed, wo_error *error) {
    for (size_t i = 0; i < batch->count; i++) {
        const wo_sentence *sentence = &batch->records[i].sentence;
        wo_status status = decode(search, sentence, request, error);
        if (wo_pass_if_over_limit(&status, request->pass_over_limit, passed))
            put_untranslated(best, sentence);
        else if (!status)
            status = write_derivations(search, batch->preceding + i, request, best, nbest, error);
        if (status) return wo_batch_locate(batch, i, status, error);
        wo_put_char(best, '\n');
    }
    return WO_OK;
}

static wo_status list_derivations(wo_phrase_search *search, const wo_phrase_request *request,
                                  wo_buffer *texts, wo_buffer *scores, size_t *count,
                                  wo_error *error) {
    for (*count = 0; *count < request->nbest; ++*count) {
        const wo_phrase_derivation *derivation;
        WO_TRY(wo_phrase_next_derivation(search, &derivation, error));
        if (!derivation) break;
        /* The space after the last word is left out. */
        if (derivation->text.size) wo_put(texts, derivation->text.data, derivation->text.size - 1);
        wo_put_char(texts, '\n');
        float *row = (float *)wo_buffer_extend(scores, request->column_count * sizeof *row);
        if (!row) return wo_no_memory(error);
        for (size_t i = 0; i < request->column_count; i++)
            row[i] = derivation->scores[request->columns[i].index];
    }
    return WO_OK;
}

wo_status wo_phrase_list_translations(wo_phrase_search *search, const wo_batch *batch,
                                      const wo_phrase_request *request, wo_buffer *texts,
                                      wo_buffer *scores, size_t *counts, wo_error *error) {
    for (size_t i = 0; i < batch->count; i++) {
        wo_status status = decode(search, &batch->records[i].sentence, request, error);
        if (!status) status = list_derivations(search, request, texts, scores, &counts[i], error);
        if (status) return wo_batch_locate(batch, i, status, error);
    }
    return WO_OK;
}
