// Moses' view of libwordorder's features. All scoring is the library's.
#pragma once

#include <memory>
#include <string>

#include "StatefulFeatureFunction.h"

namespace wordorder {
class Feature;
}

namespace Moses {

class WordOrderFeature : public StatefulFeatureFunction {
  public:
    explicit WordOrderFeature(const std::string &line);
    ~WordOrderFeature() override;

    void SetParameter(const std::string &key, const std::string &value) override;
    void Load(AllOptions::ptr const &options) override;
    bool IsUseable(const FactorMask &) const override { return true; }

    void InitializeForInput(ttasksptr const &task) override;
    const FFState *EmptyHypothesisState(const InputType &input) const override;

    void EvaluateInIsolation(const Phrase &, const TargetPhrase &target, ScoreComponentCollection &,
                             ScoreComponentCollection &) const override;
    void EvaluateWithSourceContext(const InputType &input, const InputPath &path,
                                   const TargetPhrase &target, const StackVec *,
                                   ScoreComponentCollection &scores,
                                   ScoreComponentCollection *) const override;
    void EvaluateTranslationOptionListWithSourceContext(
        const InputType &input, const TranslationOptionList &options) const override;
    FFState *EvaluateWhenApplied(const Hypothesis &hypothesis, const FFState *previous,
                                 ScoreComponentCollection *scores) const override;
    FFState *EvaluateWhenApplied(const ChartHypothesis &, int,
                                 ScoreComponentCollection *) const override;

  private:
    struct Input;
    Input &Current(const InputType &input) const;

    std::unique_ptr<wordorder::Feature> m_feature;
};

} // namespace Moses
