"""A small synchronous grammar of English and romanised Japanese.

Its sentences, tags, trees and links are model-labelled: a language model wrote these rules. They
show how the tools work, and say nothing of how well they do on real text.
"""

from __future__ import annotations

from dataclasses import dataclass, field
from random import Random
from typing import Literal

from wordorder.demo import words

Side = Literal["before", "after"]


@dataclass(eq=False)
class Word:
    form: str
    tag: str
    head: Word | None = None
    relation: str = "root"
    links: list[Word] = field(default_factory=list)


class Span:
    """A phrase in one language."""

    def __init__(self, form: str, tag: str) -> None:
        self.head = Word(form, tag)
        self.words = [self.head]

    def add(self, child: Span, relation: str, side: Side) -> None:
        child.head.head, child.head.relation = self.head, relation
        self.words = child.words + self.words if side == "before" else self.words + child.words


class Phrase:
    """A phrase in both languages, grown outwards from two linked heads."""

    def __init__(self, english: str, japanese: str, tag: str) -> None:
        self.en, self.ja = Span(english, tag), Span(japanese, tag)
        self.en.head.links.append(self.ja.head)

    def add(self, child: Phrase, relation: str, en: Side, ja: Side = "before") -> Phrase:
        self.en.add(child.en, relation, en)
        self.ja.add(child.ja, relation, ja)
        return self

    def marked(self, particle: str) -> Phrase:
        """Japanese case particles have no English word."""
        self.ja.add(Span(particle, "ADP"), "case", "after")
        return self


class Grammar:
    def __init__(self, seed: int) -> None:
        self._random = Random(seed)

    def _sometimes(self, chance: float) -> bool:
        return self._random.random() < chance

    def _pick(self, entries: list[tuple[str, ...]]) -> tuple[str, ...]:
        # Python keeps only random() the same from release to release.
        return entries[int(self._random.random() * len(entries))]

    def _word(self, entries: list[tuple[str, ...]], tag: str) -> Phrase:
        english, japanese = self._pick(entries)
        return Phrase(english, japanese, tag)

    def sentence(self) -> Phrase:
        question = self._sometimes(0.15)
        if not question and self._sometimes(0.15):
            content = self._clause("ga", polite=False, depth=1)
            content.add(Phrase("that", "to", "SCONJ"), "mark", "before", "after")
            clause = self._verb(self._pick(words.REPORTING), "past", polite=True)
            clause.ja.add(Span("mashita", "AUX"), "aux", "after")
            clause.add(content, "ccomp", "after")
            clause.add(self._person(1).marked("wa"), "nsubj", "before")
        else:
            clause = self._clause("wa", polite=True, depth=0, question=question)
        if not question and self._sometimes(0.2):
            reason = self._clause("ga", polite=False, depth=1)
            reason.add(self._word(words.CONJUNCTIONS, "SCONJ"), "mark", "before", "after")
            clause.add(reason, "advcl", "after")
        end = Phrase("?", "?", "PUNCT") if question else Phrase(".", ".", "PUNCT")
        return clause.add(end, "punct", "after", "after")

    def _verb(self, entry: tuple[str, ...], form: Literal["base", "past"], polite: bool) -> Phrase:
        base, past, stem, plain = entry[:4]
        return Phrase(base if form == "base" else past, stem if polite else plain, "VERB")

    def _clause(self, particle: str, *, polite: bool, depth: int, question: bool = False) -> Phrase:
        negative = polite and not question and self._sometimes(0.2)
        entry = self._pick(words.VERBS)
        clause = self._verb(entry, "base" if question or negative else "past", polite)
        clause.add(self._noun(entry[4], depth).marked("o"), "obj", "after")
        self._add_adjuncts(clause, depth)
        if negative:
            clause.add(Phrase("not", "masen", "PART"), "advmod", "before", "after")
            clause.add(Phrase("did", "deshita", "AUX"), "aux", "before", "after")
        elif polite:
            clause.ja.add(Span("mashita", "AUX"), "aux", "after")
        clause.add(self._person(depth).marked(particle), "nsubj", "before")
        if question:
            clause.add(Phrase("did", "ka", "AUX"), "aux", "before", "after")
        return clause

    def _add_adjuncts(self, clause: Phrase, depth: int) -> None:
        chance = 0.3 / (1 + 2 * depth)
        for kind, english, japanese in [("person", "with", "to"), ("place", "in", "de")]:
            if self._sometimes(chance):
                marker = Phrase(english, japanese, "ADP")
                clause.add(
                    self._noun(kind, 2).add(marker, "case", "before", "after"), "obl", "after"
                )
        if self._sometimes(chance):
            clause.add(self._word(words.TIMES, "ADV"), "advmod", "after")

    def _person(self, depth: int) -> Phrase:
        if self._sometimes(0.45):
            return self._word(words.PRONOUNS, "PRON")
        return self._noun("person", depth)

    def _noun(self, kind: str, depth: int) -> Phrase:
        phrase = self._word(words.NOUNS[kind], "NOUN")
        if self._sometimes(0.3):
            phrase.add(self._word(words.ADJECTIVES[kind], "ADJ"), "amod", "before")
        if self._sometimes(0.25):
            phrase.add(self._word(words.DEMONSTRATIVES, "DET"), "det", "before")
        else:
            phrase.en.add(Span("the", "DET"), "det", "before")
        if not depth and kind != "person" and self._sometimes(0.25):
            relative = self._verb(self._pick(words.GETTING), "past", polite=False)
            relative.add(self._person(2).marked("ga"), "nsubj", "before")
            relative.en.add(Span("that", "PRON"), "obj", "before")
            phrase.add(relative, "acl", "after")
        return phrase
