#include "WordOrderFeature.h"

#include <cstdlib>
#include <iostream>
#include <mutex>
#include <stdexcept>
#include <unordered_map>
#include <vector>

#include <boost/algorithm/string/replace.hpp>

#include "FFState.h"
#include "moses/Hypothesis.h"
#include "moses/InputPath.h"
#include "moses/InputType.h"
#include "moses/StaticData.h"
#include "moses/TargetPhrase.h"
#include "moses/TranslationOption.h"
#include "moses/TranslationOptionList.h"
#include "moses/TranslationTask.h"

namespace Moses {
namespace {

// A string keeps a state of a few bytes without an allocation of its own.
struct State : FFState {
    explicit State(size_t size) : bytes(size, '\0') {}
    size_t hash() const override { return std::hash<std::string>()(bytes); }
    bool operator==(const FFState &other) const override {
        return bytes == static_cast<const State &>(other).bytes;
    }
    std::string bytes;
};

// The member is protected, and has no setter.
struct FutureScore : TranslationOption {
    static float &Of(TranslationOption &option) { return option.*&FutureScore::m_futureScore; }
};

// Moses does not catch exceptions on its decoding threads, where one would dump core.
[[noreturn]] void Stop(const std::string &message) {
    static std::mutex first;
    first.lock();
    std::cout.flush();
    std::cerr << "wordorder: " << message << std::endl;
    std::_Exit(EXIT_FAILURE);
}

std::string Token(const Word &word) {
    size_t factors = MAX_NUM_FACTORS;
    while (factors > 1 && !word[factors - 1]) factors--;
    std::string token;
    for (size_t i = 0; i < factors; i++) {
        std::string factor = word[i] ? word.GetString(i).as_string() : "_";
        boost::replace_all(factor, "|", "&#124;"); // possible under another factor delimiter
        token += (i ? "|" : "") + factor;
    }
    return token;
}

} // namespace

// Moses translates a sentence on one thread from start to finish.
struct WordOrderFeature::CurrentSentence {
    std::unique_ptr<wo_context, void (*)(wo_context *)> context{nullptr, wo_feature_end};
    std::unordered_map<const TargetPhrase *, wo_phrase> phrases;
    std::vector<wo_link> links;
};

WordOrderFeature::CurrentSentence &WordOrderFeature::Current() const {
    static thread_local std::vector<CurrentSentence> byFeature;
    if (byFeature.size() <= GetIndex()) byFeature.resize(GetIndex() + 1);
    return byFeature[GetIndex()];
}

WordOrderFeature::WordOrderFeature(const std::string &line)
    : StatefulFeatureFunction(1, line), m_feature(nullptr, wo_feature_close),
      m_sawTableEntry(false), m_sawLinks(false) {
    m_libraryLine = Tokenize(line)[0] + " name=" + GetScoreProducerDescription() +
                    " num-features=" + std::to_string(GetNumScoreComponents());
    ReadParameters();
}

void WordOrderFeature::SetParameter(const std::string &key, const std::string &value) {
    if (key == "tuneable" || key == "tuneable-components" || key == "verbosity" ||
        key == "filterable")
        StatefulFeatureFunction::SetParameter(key, value);
    else
        m_libraryLine += " " + key + "=" + value;
}

void WordOrderFeature::Load(AllOptions::ptr const &options) {
    m_options = options;
    if (is_syntax(options->search.algo) || options->input.input_type != SentenceInput)
        Stop(GetScoreProducerDescription() +
             ": the feature is for phrase-based search over plain sentences; remove it");
    wo_feature *feature;
    wo_error error;
    if (wo_feature_open(m_libraryLine.c_str(), &feature, &error)) Stop(error.message);
    m_feature.reset(feature);
}

void WordOrderFeature::InitializeForInput(ttasksptr const &task) {
    const InputType &input = *task->GetSource();
    std::vector<std::string> tokens;
    std::vector<const char *> pointers;
    for (size_t i = 0; i < input.GetSize(); i++) tokens.push_back(Token(input.GetWord(i)));
    for (const std::string &token : tokens) pointers.push_back(token.c_str());

    wo_context *context;
    wo_error error;
    if (wo_feature_begin(m_feature.get(), pointers.data(), pointers.size(), &context, &error))
        Stop("sentence " + std::to_string(input.GetTranslationId()) + ": " + error.message);
    Current().context.reset(context);
    Current().phrases.clear();
}

const FFState *WordOrderFeature::EmptyHypothesisState(const InputType &) const {
    return new State(wo_feature_state_size(Current().context.get()));
}

// Single entries may lack links, but a whole table without them is a mistake.
void WordOrderFeature::EvaluateInIsolation(const Phrase &, const TargetPhrase &target,
                                           ScoreComponentCollection &,
                                           ScoreComponentCollection &) const {
    if (m_sawLinks || !target.GetSize() || target.GetWord(0).IsOOV()) return;
    if (target.GetAlignTerm().GetSize()) m_sawLinks = true;
    m_sawTableEntry = true;
}

void WordOrderFeature::EvaluateWithSourceContext(const InputType &, const InputPath &path,
                                                 const TargetPhrase &target, const StackVec *,
                                                 ScoreComponentCollection &scores,
                                                 ScoreComponentCollection *) const {
    if (m_sawTableEntry && !m_sawLinks)
        Stop(GetScoreProducerDescription() +
             ": the phrase table has no word links; build it with them in its fourth field");
    CurrentSentence &current = Current();
    current.links.clear();
    for (const auto &link : target.GetAlignTerm())
        current.links.push_back({int32_t(link.first), int32_t(link.second)});

    const Range &span = path.GetWordsRange();
    wo_phrase &phrase = current.phrases[&target];
    wo_error error;
    if (wo_feature_phrase(current.context.get(), span.GetStartPos(), span.GetEndPos() + 1,
                          current.links.data(), current.links.size(), &phrase, &error))
        Stop(GetScoreProducerDescription() + ": in the phrase table, " + error.message);
    scores.PlusEquals(this, phrase.score);
}

// An option's future score is fixed before any feature sees the source, and Moses drops the
// estimates given above. It is the option itself that must be told, before the options are pruned
// and sorted.
void WordOrderFeature::EvaluateTranslationOptionListWithSourceContext(
    const InputType &, const TranslationOptionList &options) const {
    float weight = StaticData::Instance().GetWeight(this);
    for (TranslationOption *option : options) {
        const wo_phrase &phrase = Current().phrases.at(&option->GetTargetPhrase());
        FutureScore::Of(*option) += weight * (phrase.score + phrase.estimate);
    }
}

FFState *WordOrderFeature::EvaluateWhenApplied(const Hypothesis &hypothesis,
                                               const FFState *previous,
                                               ScoreComponentCollection *scores) const {
    const CurrentSentence &current = Current();
    const wo_phrase &phrase = current.phrases.at(&hypothesis.GetCurrTargetPhrase());
    State *state = new State(*static_cast<const State *>(previous));
    char *bytes = &state->bytes[0];
    scores->PlusEquals(this, wo_feature_extend(current.context.get(), bytes, &phrase, bytes));
    return state;
}

FFState *WordOrderFeature::EvaluateWhenApplied(const ChartHypothesis &, int,
                                               ScoreComponentCollection *) const {
    throw std::logic_error("Load refuses chart decoding");
}

} // namespace Moses
