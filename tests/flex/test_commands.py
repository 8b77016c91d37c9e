import io
import os
import re
import subprocess
from pathlib import Path
from random import Random

import conllu
import pytest

from flex.oracle import agreeing_bitext, tree
from support import ROOT, needs_moses, refusal, run, write
from wordorder import (
    InputError,
    LanguageModel,
    LimitError,
    Sentence,
    read_alignments,
    read_sentences,
    write_chart_grammar,
)
from wordorder._progress import Progress
from wordorder.evaluation.translation import score_translations
from wordorder.flex.decoder import FlexDecoder
from wordorder.flex.model import FlexModel
from wordorder.flex.weights import read_weights

STAR = " ".join(["w|NN|0|0:root"] + ["w|NN|0|1:dep"] * 65)


def bleu(sample, part, text):
    hypotheses = [line.split() for line in text.splitlines()]
    return score_translations(read_sentences(sample / f"{part}.ja"), hypotheses)[0].bleu


def translated(decoder, path, **options):
    file = io.BytesIO()
    decoder.write_translations(read_sentences(path), file, **options)
    return file.getvalue().decode()


def test_untuned_translations_are_good_and_better_than_glue(flex, sample):
    flexible, glue = (
        bleu(sample, "test", run("translate", flex.path, sample / "test.en.conllu", *flags).stdout)
        for flags in ([], ["--glue"])
    )
    assert flexible > max(80, glue)


def test_training_is_the_same_on_threads_and_with_its_own_language_model(flex, sample, tmp_path):
    sides = (read_sentences(sample / f"train.{language}.conllu") for language in ("en", "ja"))
    links = read_alignments(sample / "train.align")
    FlexModel.train(*sides, links, lm=flex.arpa, threads=3).save(tmp_path / "again.wo")
    assert (tmp_path / "again.wo").read_bytes() == flex.path.read_bytes()


def test_trees_and_lists_agree_with_the_text(flex, sample):
    decoder, path = FlexDecoder(flex.model, without=["relative"]), sample / "dev.en.conllu"
    lines = translated(decoder, path).splitlines()
    trees = conllu.parse(translated(decoder, path, output="conllu"))
    assert [" ".join(word["form"] for word in tree) for tree in trees] == lines
    assert all(tree.to_tree().token["deprel"] == "root" for tree in trees)
    listed = run("translate", flex.path, path, "--nbest", 3, "--without", "relative").stdout
    entries = [line.split(" ||| ") for line in listed.splitlines()]
    assert [*{entry[0]: entry[1] for entry in reversed(entries)}.values()] == lines[::-1]
    for _, _, features, score in entries:
        values = [float(item) for item in features.split() if not item.endswith("=")]
        names = [item[:-1] for item in features.split() if item.endswith("=")]
        weights = [weight for name in names for weight in decoder.weights[name]]
        assert "Relative" not in names
        total = sum(v * w for v, w in zip(values, weights, strict=True))
        assert total == pytest.approx(float(score), abs=1e-3)
    listed_trees = conllu.parse(translated(decoder, path, output="conllu", nbest=3))
    assert [tree.metadata["score"] for tree in listed_trees] == [entry[3] for entry in entries]


def test_lines_never_shift(flex):
    text = f"a&#124;b|NN|0|0:root\n\n{STAR}\n[]|NN|0|0:root"
    assert ":3: word 1 has 65 children" in refusal("translate", flex.path, stdin=text)
    done = run("translate", flex.path, "--pass-over-limit", "--output", "moses", stdin=text)
    assert done.stdout.split("\n") == ["a&#124;b", "", " ".join("w" * 66), "&#91;&#93;", ""]
    assert "over a limit: 1" in done.stderr


def test_another_language_model_takes_over(flex, tmp_path):
    unigrams = "".join(f"-1\t{word}\n" for word in ["<s>", "</s>", "<unk>"])
    arpa = write(tmp_path / "lm", f"\\data\\\nngram 1=3\n\n\\1-grams:\n{unigrams}\n\\end\\\n")
    entry = run("translate", flex.path, "--lm", arpa, "--nbest", 1, stdin="z|Z|0|0:root").stdout
    assert entry.startswith("0 ||| z ||| LM= -4.6052 ")


def test_tuning_mends_bad_weights(flex, sample, tmp_path):
    source, tuned = sample / "dev.en.conllu", tmp_path / "tuned"
    start = write(tmp_path / "start", "# too wordy\nWordPenalty= -2\n")
    data = "--source", source, "--reference", sample / "dev.ja", "--rounds", 4
    run("tune", flex.path, *data, "--weights", start, "--without", "insertion", "-o", tuned)
    before, after = (
        bleu(sample, "dev", translated(FlexDecoder(flex.model, weights=read_weights(path)), source))
        for path in (start, tuned)
    )
    assert after > before + 10
    assert read_weights(tuned)["Insertion"] == (0,) * 6


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("LM= 1\nLM0= 1", ":2: a feature cannot be 'LM0'"),
        ("LM= one", ":1: a weight is not a number"),
        ("LM= inf", ":1: LM has unusable weights"),
        ("LM= 1\n\nLM= 2", ":3: LM has weights already"),
        ("\n", ": there are no weights"),
    ],
)
def test_a_bad_file_of_weights_is_refused(tmp_path, text, cause):
    with pytest.raises(ValueError, match=f"weights{cause}"):
        read_weights(write(tmp_path / "weights", text))


def test_training_passes_over_long_and_empty_pairs():
    long, short, empty = tree(["s1"] * 1001, [None] * 1001), tree(["s1"], [None]), Sentence([])
    bitext = [long, short, empty, short], [short, long, short, tree(["t1"], [None])]
    links = [[(1000, 0)], [(0, 1000)], [], [(0, 0)]]
    with pytest.raises(LimitError):
        FlexModel.train(*bitext, links)
    model = FlexModel.train(*bitext, links, pass_over_limit=True)
    assert [each.tokens for each in FlexDecoder(model).nbest(short, 5)] == [["t1"]]


@pytest.mark.parametrize("stage", ["matching trees", "learning contexts", "extracting rules"])
def test_an_interrupt_stops_training(monkeypatch, stage):
    def report(self, name, done, total=0):
        if name == stage:
            raise KeyboardInterrupt

    monkeypatch.setattr(Progress, "report", report)
    with pytest.raises(KeyboardInterrupt):
        FlexModel.train(*agreeing_bitext(Random(1), 10))


def test_unsuitable_input_is_refused(flex, sample, training_flags, tmp_path):
    source, target, align = training_flags
    train = "train", "flex", "-o", tmp_path / "model", source
    assert "as --target" in refusal(*train, align)
    assert "the source lacks them" in refusal(
        *train[:-1], "--source", sample / "train.en", target, align
    )
    unlinked = write(tmp_path / "align", "\n" * 600)
    assert "no sentence has a link" in refusal(*train, target, "--align", unlinked)
    assert not (tmp_path / "model").exists()
    message = refusal("translate", flex.path, sample / "test.en")
    assert "test.en:1: a flex model needs tags and a dependency tree" in message


def test_a_rule_is_exported_in_at_most_cap_orders(agreeing, tmp_path):
    agreeing.model.save(tmp_path / "model")
    star = "s0|S0|0|0:root s1|S1|0|1:_ s2|S0|0|1:_ s3|S1|0|1:_"

    def orders(cap):
        run("grammar", tmp_path / "model", "-o", tmp_path / "out", "--cap", cap, stdin=star)
        lines = (tmp_path / "out/grammar.txt").read_text().splitlines()
        targets = [line.split(" ||| ")[1] for line in lines]
        return [target for target in targets if "t0" in target and target.endswith("[S0W0full]")]

    assert len(set(orders(100))) == 24
    assert orders(5) == orders(100)[:5]
    assert (tmp_path / "out/input.txt").read_text() == "s0 s1 ) s2 ) s3 ) )\n"


def test_every_exported_label_has_a_rule_even_under_the_lowest_cap(flex, sample, tmp_path):
    sentences = list(read_sentences(sample / "test.en.conllu"))[:30]
    write_chart_grammar(FlexDecoder(flex.model, rule_limit=3), sentences, tmp_path, cap=1)
    grammar = (tmp_path / "grammar.txt").read_text()
    used = set(re.findall(r"\[X\]\[(\w+)\]", grammar))
    assert used == set(re.findall(r" \[(S\d\w+)\] \|", grammar))
    assert any(label.endswith("empty") for label in used)


def moses_lists(folder, tmp_path):
    command = [Path(os.environ["MOSES_BIN"]).absolute(), "-f", "moses.ini"]
    lists = ["-n-best-list", tmp_path / "nbest", "1"]
    subprocess.run([*command, *lists], cwd=folder, capture_output=True, check=True)
    return [line.split("|||") for line in (tmp_path / "nbest").read_text().splitlines()]


@needs_moses
@pytest.mark.parametrize("flags", [[], ["--glue"]])
def test_moses_finds_our_translations_in_the_exported_grammar(flex, sample, tmp_path, flags):
    sentences = (sample / "test.en.conllu").read_text().split("\n\n")[:8]
    odd = "1\t[a|b]\t_\tNN\t_\t_\t3\tdep\t_\t_\n2\t)\t_\tNN\t_\t_\t0\troot\t_\t_\n"
    text = "\n\n".join([*sentences, odd + "3\t<s>\t_\tNN\t_\t_\t2\tdep\t_\t_\n"])
    options = *flags, "--beam", 300, "--margin", "inf"
    run("grammar", flex.path, "-o", tmp_path, "--lm", flex.arpa, "--cap", 200, *options, stdin=text)
    ours = run("translate", flex.path, "--nbest", 1, "--output", "moses", *options, stdin=text)
    pairs = zip(moses_lists(tmp_path, tmp_path), ours.stdout.splitlines(), strict=True)
    # Moses' word penalty counts <s> and </s>.
    markers = -2 * FlexDecoder(flex.model).weights["WordPenalty"][0]
    for theirs, line in pairs:
        _, words, _, score = line.split("|||")
        assert theirs[1].split() == words.split()
        assert float(theirs[3]) == pytest.approx(float(score) + markers, abs=2e-3)


def export_with_unescaped_word(flex, folder, word):
    """An empty sentence between two of one unknown word, which only the language model has."""
    counts = "\\data\\\nngram 1=3\nngram 2=1\n\n"
    unigrams = f"\\1-grams:\n-99\t<s>\t0\n-1\t</s>\n-1\t{word}\t0\n\n"
    lm = write(folder / "lm", f"{counts}{unigrams}\\2-grams:\n-1\t<s> {word}\n\n\\end\\\n")
    sentence = f"1\t{word}\t_\tNN\t_\t_\t0\troot\t_\t_\n\n"
    source = write(folder / "source", f"{sentence}# text =\n\n{sentence}")
    decoder = FlexDecoder(flex.model, lm=LanguageModel(lm))
    write_chart_grammar(decoder, read_sentences(source), folder, lm=lm)


def test_a_grammar_spells_words_as_the_language_model_does(flex, tmp_path):
    export_with_unescaped_word(flex, tmp_path, "R&D")
    grammar = (tmp_path / "grammar.txt").read_text()
    assert "R&amp;D ) [X] ||| R&D [S0W0full]" in grammar
    assert "\n<s> </s> [X] ||| <s> </s> [S] |||" in grammar
    with pytest.raises(InputError, match=r"sentence 1: the language model holds 'a\|b' unescaped"):
        export_with_unescaped_word(flex, tmp_path, "a|b")


@needs_moses
def test_moses_translates_the_lines_after_an_empty_sentence(flex, tmp_path):
    export_with_unescaped_word(flex, tmp_path, "R&D")
    assert [entry[1].strip() for entry in moses_lists(tmp_path, tmp_path)] == ["R&D", "", "R&D"]


@needs_moses
def test_moses_translates_every_line_however_hard_it_prunes(flex, sample, tmp_path):
    sentences = list(read_sentences(sample / "test.en.conllu"))[:20]
    config = write_chart_grammar(FlexDecoder(flex.model), sentences, tmp_path, lm=flex.arpa, cap=2)
    assert ["Fallback" in entry[2] for entry in moses_lists(tmp_path, tmp_path)] == [False] * 20
    write(config, config.read_text().replace("pop-limit]\n1000", "pop-limit]\n1"))
    entries = moses_lists(tmp_path, tmp_path)
    assert [int(entry[0]) for entry in entries] == [*range(20)]
    assert any("Rules0_Fallback= 1" in entry[2] for entry in entries)


@needs_moses
def test_the_example_configuration_runs(tmp_path):
    (entry,) = moses_lists(ROOT / "moses_ini_examples/flex", tmp_path)
    assert entry[1].strip() == "kare wa kinou hon o yomi mashita ."
