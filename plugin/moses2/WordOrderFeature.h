// Moses2's view of libwordorder's features. All scoring is the library's.
#pragma once

#include <memory>
#include <string>

#include "StatefulFeatureFunction.h"

namespace wordorder {
class Feature;
class Sentence;
} // namespace wordorder

namespace Moses2 {

class WordOrderFeature : public StatefulFeatureFunction {
  public:
    WordOrderFeature(size_t startInd, const std::string &line);
    ~WordOrderFeature() override;

    void SetParameter(const std::string &key, const std::string &value) override;
    void Load(System &system) override;

    void InitializeForInput(const ManagerBase &manager, const InputType &input) override;
    FFState *BlankState(MemPool &pool, const System &) const override;
    void EmptyHypothesisState(FFState &state, const ManagerBase &manager, const InputType &,
                              const Hypothesis &) const override;

    void EvaluateInIsolation(MemPool &, const System &, const Phrase<Word> &,
                             const TargetPhraseImpl &target, Scores &, SCORE &) const override;
    void EvaluateWhenApplied(const ManagerBase &manager, const Hypothesis &hypothesis,
                             const FFState &previous, Scores &scores,
                             FFState &state) const override;

    // Load refuses chart decoding, so these two are never called.
    void EvaluateInIsolation(MemPool &, const System &, const Phrase<SCFG::Word> &,
                             const TargetPhrase<SCFG::Word> &, Scores &, SCORE &) const override {}
    void EvaluateWhenApplied(const SCFG::Manager &, const SCFG::Hypothesis &, int, Scores &,
                             FFState &) const override {}

  private:
    wordorder::Sentence &Current() const;

    std::unique_ptr<wordorder::Feature> m_feature;
};

} // namespace Moses2
