#include "WordOrderFeature.h"

#include <algorithm>
#include <cmath>
#include <cstring>

#include "../PhraseBased/Hypothesis.h"
#include "../PhraseBased/InputPath.h"
#include "../PhraseBased/Manager.h"
#include "../PhraseBased/Sentence.h"
#include "../PhraseBased/TargetPhraseImpl.h"
#include "../PhraseBased/TargetPhrases.h"
#include "../Scores.h"
#include "../System.h"
#include "../TranslationModel/UnknownWordPenalty.h"
#include "moses/FF/wordorder/WordOrderHost.h"

namespace Moses2 {
namespace {

// It lives in the sentence's pool, and is never destroyed.
struct State : FFState {
    State(wordorder::Sentence &of, MemPool &pool)
        : sentence(of), size(of.StateSize() / sizeof *words),
          words(size > 1 ? pool.Allocate<uint64_t>(size) : &onlyWord) {}
    size_t hash() const override { return words[0]; }
    bool operator==(const FFState &other) const override {
        const uint64_t *others = static_cast<const State &>(other).words;
        for (size_t i = 0; i < size; i++)
            if (words[i] != others[i]) return false;
        return true;
    }
    std::string ToString() const override { return std::to_string(words[0]); }

    wordorder::Sentence &sentence;
    size_t size;
    uint64_t onlyWord = 0, *words;
};

// Whether a table gave the sentence a phrase of several words. Options from XML markup belong to
// the unknown word penalty.
bool NeedsLinks(const Manager &manager) {
    const System &system = manager.system;
    for (const InputPathBase *path : manager.GetInputPaths())
        for (const PhraseTable *table : system.mappings) {
            if (table == system.featureFunctions.GetUnknownWordPenalty()) continue;
            const TargetPhrases *targets =
                static_cast<const InputPath *>(path)->GetTargetPhrases(*table);
            if (targets && targets->GetSize() && path->range.GetNumWordsCovered() > 1) return true;
        }
    return false;
}

struct WeightedSentence {
    float weight;
    wordorder::Sentence *sentence;
};

// The best future score among a span's options, with the features' share of it.
float BestOption(const InputPath &path, const System &system,
                 const std::vector<WeightedSentence> &features) {
    size_t begin = path.range.GetStartPos(), end = path.range.GetEndPos() + 1;
    float best = -INFINITY;
    for (const PhraseTable *table : system.mappings) {
        const TargetPhrases *targets = path.GetTargetPhrases(*table);
        size_t count = targets ? targets->GetSize() : 0;
        // Options come best first, and the features score all those of one word alike.
        if (end == begin + 1) count = std::min<size_t>(count, 1);
        for (size_t i = 0; i < count; i++) {
            const TargetPhraseImpl &target = (*targets)[i];
            float score = target.GetFutureScore();
            for (const WeightedSentence &feature : features) {
                const wo_phrase &phrase = feature.sentence->Phrase(begin, end, target);
                score += feature.weight * (phrase.score + phrase.estimate);
            }
            best = std::max(best, score);
        }
    }
    return best;
}

// Moses2 shares a table's entries among sentences, and asks no feature what one is worth in its
// place. So its future costs are worked out again, between its doing so and its search.
void RedoFutureCosts(const Manager &manager, const std::vector<WeightedSentence> &features) {
    EstimatedScores &costs = const_cast<EstimatedScores &>(manager.GetEstimatedScores());
    costs.InitTriangle(-INFINITY);
    for (const InputPathBase *path : manager.GetInputPaths())
        costs.SetValue(path->range.GetStartPos(), path->range.GetEndPos(),
                       BestOption(*static_cast<const InputPath *>(path), manager.system, features));
    for (size_t first = costs.GetSize(); first--;)
        for (size_t last = first + 1; last < costs.GetSize(); last++)
            for (size_t split = first; split < last; split++)
                costs.GetValue(first, last) =
                    std::max(costs.GetValue(first, last),
                             costs.GetValue(first, split) + costs.GetValue(split + 1, last));
}

} // namespace

// Moses2 translates a sentence on one thread from start to finish.
wordorder::Sentence &WordOrderFeature::Current() const {
    static thread_local std::map<const WordOrderFeature *, wordorder::Sentence> byFeature;
    return byFeature[this];
}

WordOrderFeature::WordOrderFeature(size_t startInd, const std::string &line)
    : StatefulFeatureFunction(startInd, line), m_feature(new wordorder::Feature(line)) {
    ReadParameters();
    m_feature->EndLine();
}

WordOrderFeature::~WordOrderFeature() = default;

void WordOrderFeature::SetParameter(const std::string &key, const std::string &value) {
    if (key == "tuneable")
        StatefulFeatureFunction::SetParameter(key, value);
    else
        m_feature->Set(key, value);
}

void WordOrderFeature::Load(System &system) {
    m_feature->Load(GetName(), GetNumScores(), system.isPb,
                    system.params.GetParam("server") != nullptr);
}

void WordOrderFeature::InitializeForInput(const ManagerBase &manager, const InputType &input) {
    const Sentence &source = static_cast<const Sentence &>(input);
    std::vector<std::string> tokens;
    for (size_t i = 0; i < source.GetSize(); i++)
        tokens.push_back(wordorder::Token(source[i], manager.system.options.input.factor_order));
    Current().Begin(*m_feature, manager.GetTranslationId(), tokens);
}

// Hypotheses are recycled only within a sentence, so a state can have that sentence's size.
FFState *WordOrderFeature::BlankState(MemPool &pool, const System &) const {
    return new (pool.Allocate<State>()) State(Current(), pool);
}

void WordOrderFeature::EmptyHypothesisState(FFState &state, const ManagerBase &manager,
                                            const InputType &, const Hypothesis &) const {
    State &empty = static_cast<State &>(state);
    if (!empty.sentence.Scored()) return;
    std::memset(empty.words, 0, empty.size * sizeof *empty.words);
    const Manager &phrases = static_cast<const Manager &>(manager);
    if (m_feature->AwaitsLinks() && NeedsLinks(phrases)) m_feature->ReportIfLinkless();

    // An option's worth depends on all of wordorder's features, so the first acts for them all.
    std::vector<WeightedSentence> features;
    for (const auto *any : manager.system.featureFunctions.GetStatefulFeatureFunctions()) {
        const auto *ours = dynamic_cast<const WordOrderFeature *>(any);
        if (ours && ours->Current().Scored())
            features.push_back({manager.system.weights[ours->GetStartInd()], &ours->Current()});
    }
    if (features.front().sentence == &empty.sentence) RedoFutureCosts(phrases, features);
}

void WordOrderFeature::EvaluateInIsolation(MemPool &, const System &, const Phrase<Word> &,
                                           const TargetPhraseImpl &target, Scores &,
                                           SCORE &) const {
    if (m_feature->AwaitsLinks() && target.GetAlignTerm().GetSize()) m_feature->NoteLinks();
}

void WordOrderFeature::EvaluateWhenApplied(const ManagerBase &manager, const Hypothesis &hypothesis,
                                           const FFState &previous, Scores &scores,
                                           FFState &state) const {
    const State &before = static_cast<const State &>(previous);
    if (!before.size) return;
    const Range &span = hypothesis.GetInputPath().range;
    const wo_phrase &phrase = before.sentence.Phrase(span.GetStartPos(), span.GetEndPos() + 1,
                                                     hypothesis.GetTargetPhrase());
    float joining = before.sentence.Extend(before.words, phrase, static_cast<State &>(state).words);
    scores.PlusEquals(manager.system, *this, phrase.score + joining);
}

} // namespace Moses2
