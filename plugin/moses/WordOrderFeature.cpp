#include "WordOrderFeature.h"

#include <stdexcept>

#include "FFState.h"
#include "moses/Hypothesis.h"
#include "moses/InputPath.h"
#include "moses/Sentence.h"
#include "moses/StaticData.h"
#include "moses/TargetPhrase.h"
#include "moses/TranslationOption.h"
#include "moses/TranslationOptionList.h"
#include "moses/TranslationTask.h"
#include "wordorder/WordOrderHost.h"

namespace Moses {
namespace {

// A string keeps a state of a few bytes without an allocation of its own.
struct State : FFState {
    explicit State(wordorder::Sentence &of) : sentence(of), bytes(of.StateSize(), '\0') {}
    size_t hash() const override { return std::hash<std::string>()(bytes); }
    bool operator==(const FFState &other) const override {
        return bytes == static_cast<const State &>(other).bytes;
    }
    wordorder::Sentence &sentence;
    std::string bytes;
};

// The member is protected, and has no setter.
struct FutureScore : TranslationOption {
    static float &Of(TranslationOption &option) { return option.*&FutureScore::m_futureScore; }
};

const wo_phrase &PhraseOf(wordorder::Sentence &sentence, const Range &span,
                          const TargetPhrase &target) {
    return sentence.Phrase(span.GetStartPos(), span.GetEndPos() + 1, target);
}

} // namespace

// Moses translates a sentence on one thread from start to finish.
struct WordOrderFeature::Input {
    const InputType *source = nullptr;
    long id = 0;
    wordorder::Sentence sentence;
    bool needsLinks = false; // whether the table gave it a phrase of several words
};

// Moses does not announce a sentence whose weight setting ignores the feature, and yet asks for its
// first state. Such a sentence is not scored.
WordOrderFeature::Input &WordOrderFeature::Current(const InputType &input) const {
    static thread_local std::map<const WordOrderFeature *, Input> byFeature;
    Input &current = byFeature[this];
    if (current.source != &input || current.id != input.GetTranslationId()) {
        current.source = &input;
        current.id = input.GetTranslationId();
        current.sentence.End();
        current.needsLinks = false;
    }
    return current;
}

WordOrderFeature::WordOrderFeature(const std::string &line)
    : StatefulFeatureFunction(1, line), m_feature(new wordorder::Feature(line)) {
    ReadParameters();
    m_feature->EndLine();
}

WordOrderFeature::~WordOrderFeature() = default;

void WordOrderFeature::SetParameter(const std::string &key, const std::string &value) {
    if (key == "tuneable" || key == "tuneable-components" || key == "verbosity" ||
        key == "require-sorting-after-source-context")
        StatefulFeatureFunction::SetParameter(key, value);
    else
        m_feature->Set(key, value);
}

void WordOrderFeature::Load(AllOptions::ptr const &options) {
    m_options = options;
    InputTypeEnum input = options->input.input_type;
    bool readsPhrases = !is_syntax(options->search.algo) &&
                        (input == SentenceInput || input == TabbedSentenceInput);
    m_feature->Load(GetScoreProducerDescription(), GetNumScoreComponents(), readsPhrases,
                    StaticData::Instance().GetParameter().GetParam("server") != nullptr);
}

void WordOrderFeature::InitializeForInput(ttasksptr const &task) {
    const InputType &input = *task->GetSource();
    std::vector<std::string> tokens;
    for (size_t i = 0; i < input.GetSize(); i++)
        tokens.push_back(wordorder::Token(input.GetWord(i), task->options()->input.factor_order));
    Current(input).sentence.Begin(*m_feature, input.GetTranslationId(), tokens);
}

// An unknown word is given a link, which says nothing about the table.
void WordOrderFeature::EvaluateInIsolation(const Phrase &, const TargetPhrase &target,
                                           ScoreComponentCollection &,
                                           ScoreComponentCollection &) const {
    if (m_feature->AwaitsLinks() && target.GetAlignTerm().GetSize() && target.GetSize() &&
        !target.GetWord(0).IsOOV())
        m_feature->NoteLinks();
}

void WordOrderFeature::EvaluateWithSourceContext(const InputType &input, const InputPath &path,
                                                 const TargetPhrase &target, const StackVec *,
                                                 ScoreComponentCollection &scores,
                                                 ScoreComponentCollection *) const {
    Input &current = Current(input);
    if (!current.sentence.Scored()) return;
    const Range &span = path.GetWordsRange();
    // An option from XML markup has no links either.
    if (m_feature->AwaitsLinks() && span.GetNumWordsCovered() > 1 && target.GetSize() &&
        !static_cast<const Sentence &>(input).XmlOverlap(span.GetStartPos(), span.GetEndPos()))
        current.needsLinks = true;
    scores.PlusEquals(this, PhraseOf(current.sentence, span, target).score);
}

// An option's future score is fixed before any feature sees the source, and Moses drops the
// estimates given above. It is the option itself that must be told, before the options are pruned
// and sorted.
void WordOrderFeature::EvaluateTranslationOptionListWithSourceContext(
    const InputType &input, const TranslationOptionList &options) const {
    wordorder::Sentence &sentence = Current(input).sentence;
    if (!sentence.Scored()) return;
    float weight = StaticData::Instance().GetWeight(this);
    for (TranslationOption *option : options) {
        const wo_phrase &phrase =
            PhraseOf(sentence, option->GetSourceWordsRange(), option->GetTargetPhrase());
        FutureScore::Of(*option) += weight * (phrase.score + phrase.estimate);
    }
}

const FFState *WordOrderFeature::EmptyHypothesisState(const InputType &input) const {
    Input &current = Current(input);
    if (current.needsLinks) m_feature->ReportIfLinkless();
    return new State(current.sentence);
}

FFState *WordOrderFeature::EvaluateWhenApplied(const Hypothesis &hypothesis,
                                               const FFState *previous,
                                               ScoreComponentCollection *scores) const {
    // The weight setting is global, and can change when the next sentence is read. A hypothesis
    // made while the feature was ignored has no state.
    if (!previous) return nullptr;
    State *state = new State(*static_cast<const State *>(previous));
    wordorder::Sentence &sentence = state->sentence;
    if (!sentence.Scored()) return state;
    const wo_phrase &phrase =
        PhraseOf(sentence, hypothesis.GetCurrSourceWordsRange(), hypothesis.GetCurrTargetPhrase());
    char *bytes = &state->bytes[0];
    scores->PlusEquals(this, sentence.Extend(bytes, phrase, bytes));
    return state;
}

FFState *WordOrderFeature::EvaluateWhenApplied(const ChartHypothesis &, int,
                                               ScoreComponentCollection *) const {
    throw std::logic_error("Load refuses chart decoding");
}

} // namespace Moses
