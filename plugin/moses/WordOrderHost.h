// What the adapters for Moses and Moses2 share. It names no class of either decoder.
#pragma once

#include <atomic>
#include <cstdint>
#include <cstdlib>
#include <iostream>
#include <map>
#include <memory>
#include <mutex>
#include <string>
#include <vector>

#include "wordorder.h"

namespace wordorder {

// Neither decoder catches exceptions on its threads, where one would dump core.
inline void Report(const std::string &message, bool stop) {
    static std::mutex writing;
    std::lock_guard<std::mutex> lock(writing);
    std::cerr << "wordorder: " + message + "\n" << std::flush;
    if (!stop) return;
    std::cout.flush();
    std::_Exit(EXIT_FAILURE);
}

// One line of [feature]. After Load, threads share it.
class Feature {
  public:
    explicit Feature(const std::string &line) : m_kind(line.substr(0, line.find_first_of(" \t"))) {}

    // A key that is set again takes the later value, as -feature-overwrite expects.
    void Set(const std::string &key, const std::string &value) { m_options[key] = value; }

    // From here on, path= replaces the line's model=, and model= its path=.
    void EndLine() { m_line.swap(m_options); }

    void Load(const std::string &name, size_t scoreCount, bool readsPhrases, bool isServer) {
        m_name = name;
        if (!readsPhrases)
            Report(name +
                       ": the feature is for phrase-based search over plain sentences; remove it",
                   true);
        if (m_options.count("path") || m_options.count("model")) {
            m_line.erase("path");
            m_line.erase("model");
        }
        m_options.insert(m_line.begin(), m_line.end());
        m_stops = m_options.count("on-error") ? m_options["on-error"] == "stop" : !isServer;

        std::string line = m_kind + " name=" + name + " num-features=" + std::to_string(scoreCount);
        for (const auto &option : m_options) line += " " + option.first + "=" + option.second;
        wo_feature *feature;
        wo_error error;
        if (wo_feature_open(line.c_str(), &feature, &error)) Report(error.message, true);
        m_feature.reset(feature);
    }

    // Single entries may lack links, but a whole table without them is a mistake. A binary table is
    // never seen whole, so the mistake is reported when a phrase of several words needs links and
    // no entry so far has had any.
    bool AwaitsLinks() const { return m_awaitsLinks; }
    void NoteLinks() const { m_awaitsLinks = false; }
    void ReportIfLinkless() const {
        if (m_awaitsLinks.exchange(false))
            Report(m_name + ": the phrase table has no word links; build it with them in its "
                            "fourth field",
                   m_stops);
    }

  private:
    friend class Sentence;
    std::string m_kind, m_name;
    std::map<std::string, std::string> m_line, m_options;
    bool m_stops = true;
    std::unique_ptr<wo_feature, void (*)(wo_feature *)> m_feature{nullptr, wo_feature_close};
    mutable std::atomic<bool> m_awaitsLinks{true};
};

// Writes a word as the library reads it, with each factor at its number. Only the `declared`
// factors count, since a placeholder adds one to its own word alone.
template <class Word> std::string Token(const Word &word, const std::vector<size_t> &declared) {
    std::vector<std::string> factors(1, "_");
    for (size_t number : declared) {
        if (factors.size() <= number) factors.resize(number + 1, "_");
        if (!word[number]) continue;
        factors[number].clear();
        // A factor holds a bar under another delimiter, and the token | leaves an empty word.
        for (char c : word[number]->GetString())
            factors[number] += c == '|' ? std::string("&#124;") : std::string(1, c);
        if (factors[number].empty()) factors[number] = number ? "_" : "&#124;";
    }
    std::string token = factors[0];
    for (size_t i = 1; i < factors.size(); i++) token += "|" + factors[i];
    return token;
}

// The sentence that one thread is translating. Only one that is Scored may be asked for scores.
class Sentence {
  public:
    void Begin(const Feature &feature, long id, const std::vector<std::string> &tokens) {
        End();
        m_feature = &feature;
        m_id = id;
        std::vector<const char *> pointers;
        for (const std::string &token : tokens) pointers.push_back(token.c_str());
        wo_context *context;
        wo_error error;
        wo_status status = wo_feature_begin(feature.m_feature.get(), pointers.data(),
                                            pointers.size(), &context, &error);
        if (status) {
            bool tooLong = status == WO_OVER_LIMIT;
            std::string limit = ": it has over " + std::to_string(WO_MAX_WORDS) + " words";
            Fail(tooLong ? feature.m_name + limit : error.message, feature.m_stops && !tooLong,
                 "it is translated without the feature");
            return;
        }
        m_context.reset(context);
        Prepare(tokens.size());
        while (const char *warning = wo_feature_warning(feature.m_feature.get()))
            Report(feature.m_name + ": " + warning, false);
    }

    void End() {
        m_context.reset();
        m_stateSize = 0;
    }

    bool Scored() const { return m_context != nullptr; }
    size_t StateSize() const { return m_stateSize; }

    // Scores a target phrase for the span [begin, end). The result lasts until the next call.
    template <class Target>
    const wo_phrase &Phrase(size_t begin, size_t end, const Target &target) {
        // A single word scores the same whatever its links, and is the commonest case.
        return end == begin + 1 ? m_words[begin] : Recall(begin, end, target.GetAlignTerm());
    }

    float Extend(const void *state, const wo_phrase &phrase, void *next) const {
        return wo_feature_extend(m_context.get(), state, &phrase, next);
    }

  private:
    struct Remembered {
        const void *links;
        wo_phrase phrase;
    };

    void Prepare(size_t length) {
        m_stateSize = wo_feature_state_size(m_context.get());
        m_links.clear();
        m_words.clear();
        for (size_t word = 0; word < length; word++) m_words.push_back(Score(word, word + 1));
        // The table is kept small, since the decoder's own work leaves little room in the cache.
        size_t slots = 64;
        while (slots < 16 * length) slots *= 2;
        m_phrases.assign(slots, Remembered());
    }

    // Both decoders keep one copy of each set of links for good, so its address names it.
    template <class Links> const wo_phrase &Recall(size_t begin, size_t end, const Links &links) {
        uint64_t key = reinterpret_cast<uintptr_t>(&links) ^ (begin << 10 | end) << 20;
        size_t index = key * UINT64_C(0x9e3779b97f4a7c15) >> 48 & (m_phrases.size() - 1);
        Remembered &slot = m_phrases[index];
        if (slot.links != &links || size_t(slot.phrase.begin) != begin ||
            size_t(slot.phrase.end) != end) {
            m_links.clear();
            for (const auto &link : links)
                m_links.push_back({int32_t(link.first), int32_t(link.second)});
            slot = {&links, Score(begin, end)};
        }
        return slot.phrase;
    }

    wo_phrase Score(size_t begin, size_t end) {
        wo_phrase phrase;
        wo_error error;
        if (wo_feature_phrase(m_context.get(), begin, end, m_links.data(), m_links.size(), &phrase,
                              &error)) {
            Fail(m_feature->m_name + ": in the phrase table, " + error.message, m_feature->m_stops,
                 "the phrase is scored as if it had no links");
            wo_feature_phrase(m_context.get(), begin, end, nullptr, 0, &phrase, nullptr);
        }
        return phrase;
    }

    void Fail(const std::string &cause, bool stop, const std::string &outcome) const {
        Report("sentence " + std::to_string(m_id) + ": " + cause + (stop ? "" : "; " + outcome),
               stop);
    }

    const Feature *m_feature = nullptr;
    long m_id = 0;
    size_t m_stateSize = 0;
    std::unique_ptr<wo_context, void (*)(wo_context *)> m_context{nullptr, wo_feature_end};
    std::vector<wo_phrase> m_words;
    std::vector<Remembered> m_phrases;
    std::vector<wo_link> m_links;
};

} // namespace wordorder
