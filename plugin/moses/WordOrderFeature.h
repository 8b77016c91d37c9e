// Moses' view of libwordorder's features. All scoring is the library's.
#pragma once

#include <atomic>
#include <memory>
#include <string>

#include "StatefulFeatureFunction.h"
#include "wordorder/wordorder.h"

namespace Moses {

class WordOrderFeature : public StatefulFeatureFunction {
  public:
    explicit WordOrderFeature(const std::string &line);

    void SetParameter(const std::string &key, const std::string &value) override;
    void Load(AllOptions::ptr const &options) override;
    bool IsUseable(const FactorMask &) const override { return true; }

    void InitializeForInput(ttasksptr const &task) override;
    const FFState *EmptyHypothesisState(const InputType &) const override;

    void EvaluateInIsolation(const Phrase &, const TargetPhrase &target, ScoreComponentCollection &,
                             ScoreComponentCollection &) const override;
    void EvaluateWithSourceContext(const InputType &, const InputPath &path,
                                   const TargetPhrase &target, const StackVec *,
                                   ScoreComponentCollection &scores,
                                   ScoreComponentCollection *) const override;
    void EvaluateTranslationOptionListWithSourceContext(
        const InputType &, const TranslationOptionList &options) const override;
    FFState *EvaluateWhenApplied(const Hypothesis &hypothesis, const FFState *previous,
                                 ScoreComponentCollection *scores) const override;
    FFState *EvaluateWhenApplied(const ChartHypothesis &, int,
                                 ScoreComponentCollection *) const override;

  private:
    struct CurrentSentence;
    CurrentSentence &Current() const;

    std::string m_libraryLine; // the feature's line, less the options that are Moses' own
    std::unique_ptr<wo_feature, void (*)(wo_feature *)> m_feature;
    mutable std::atomic<bool> m_sawTableEntry, m_sawLinks;
};

} // namespace Moses
