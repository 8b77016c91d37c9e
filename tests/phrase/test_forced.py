import random
import statistics
from collections import Counter

import pytest

from phrase.oracle import RandomSystem, links_of, text_of
from support import refusal, run, write
from wordorder import InputError, LimitError
from wordorder.phrase.decoder import PhraseDecoder
from wordorder.phrase.forced import force
from wordorder.phrase.moses_ini import MosesConfig

CONFIG = """[distortion-limit]
3
[feature]
PhraseDictionaryMemory name=TM num-features=1 path=table table-limit=1
Distortion
[weight]
TM= 1
Distortion0= 1
"""


@pytest.fixture
def path(tmp_path):
    """A system that copies every word but these."""
    pairs = ["a ||| A ||| 1 ||| 0-0", "a ||| Z ||| 0.1 ||| 0-0", "b c ||| C B ||| 1 ||| 0-1 1-0"]
    write(tmp_path / "table", "\n".join(pairs))
    return write(tmp_path / "moses.ini", CONFIG)


@pytest.mark.parametrize(("limit", "min_count"), [(-1, 1), (2, 1), (3, 2)])
def test_the_best_derivation_of_each_reachable_text_is_found(tmp_path, limit, min_count):
    system = RandomSystem(tmp_path, limit)
    config, words = MosesConfig.read(system.path).with_options({"dl": limit}), [*"pqrs"]
    best = {}
    for _, _, steps in system.derivations(words, config.weights, limit, min_count=min_count):
        best.setdefault(tuple(text_of(steps)), links_of(steps))
    texts = [text for full in best for text in (full, full[:-1], (*full, "a"))]
    sources = [words] * len(texts)
    corpus = force(
        PhraseDecoder(config), sources, texts, min_count=min_count, filters=(), threads=2
    )
    assert list(corpus.alignments) == [best[text] for text in texts if text in best]
    assert corpus.dropped == {"no derivation": sum(text not in best for text in texts)}


def test_whole_phrases_can_be_linked_and_the_table_limit_is_lifted(path):
    corpus = force(PhraseDecoder(path), [[*"abc"]], [[*"CBZ"]], links="phrase", filters=())
    assert list(corpus.alignments) == [[(0, 2), (1, 0), (1, 1), (2, 0), (2, 1)]]


def numbered(length, start):
    return [str(start + i) for i in range(length)]


def test_each_filter_drops_what_the_paper_says(path):
    kept = [numbered(3, 0), numbered(50, 100), [*"xxxxxxx"], numbered(4, 300)]
    dropped = [numbered(2, 0), numbered(51, 200), numbered(5, 300), numbered(8, 298), []]
    source = [*dropped, [*"abc"], [*"def"], *kept]
    target = [*dropped, [*"ACB"], [*"deg"], *kept]
    corpus = force(
        PhraseDecoder(path), source, target, filters=("length", "phrases", "boilerplate")
    )
    assert [sentence.tokens for sentence in corpus.sentences] == kept
    assert corpus.dropped == {"length": 3, "no derivation": 1, "phrases": 1, "boilerplate": 2}


def test_resampling_follows_the_normal_curve_and_takes_nothing_twice(path):
    rng, decoder = random.Random(1), PhraseDecoder(MosesConfig.read(path).with_options({"dl": 0}))
    pool = [[str(i), *"x" * min(rng.randint(2, 49), rng.randint(2, 49))] for i in range(1600)]

    def sample(**options):
        corpus = force(decoder, pool, pool, filters=["resample"], **options)
        return [sentence.tokens for sentence in corpus.sentences]

    chosen = sample(size=500)
    numbers = [int(tokens[0]) for tokens in chosen]
    assert numbers == sorted(set(numbers))
    curve, counts = statistics.NormalDist(20, 8), Counter(map(len, chosen))
    scale = 500 / sum(curve.pdf(length) for length in range(3, 51))
    assert all(abs(counts[length] - scale * curve.pdf(length)) < 1 for length in range(3, 51))
    assert len(half := sample()) == 800
    assert half == sample() != sample(seed=2)


def test_limits_and_tables_without_links(path, tmp_path):
    decoder, long = PhraseDecoder(path), [["x"] * 1001]
    with pytest.raises(LimitError, match="sentence 1: the sentence has 1001 words"):
        force(decoder, long, long, filters=())
    passed = force(decoder, long, long, filters=(), pass_over_limit=True)
    assert passed.dropped == {"over the limit": 1}
    write(tmp_path / "table", "a ||| A ||| 1\n")
    with pytest.raises(InputError, match="no word links; link whole phrases"):
        force(PhraseDecoder(path), [], [])


CONLLU = "# id = 7\n" + "".join(
    f"{i}\t{word}\tlemma\tX\tY\t_\t{i - 1}\tdep\t_\t_\n" for i, word in enumerate("adbc", 1)
)


@pytest.mark.parametrize("source", [CONLLU + "\n", "a|X d|Y b|X c|X\n", "a d b c\n"])
def test_the_command_writes_sentences_as_it_read_them(path, tmp_path, source):
    files = ["-o", tmp_path / "kept", "--align-output", tmp_path / "links", "--source", "-"]
    target = write(tmp_path / "target", "A C B d\nA d\n")
    done = run("force", "-f", path, *files, "--target", target, stdin=source * 2)
    assert (tmp_path / "kept").read_text() == source
    assert (tmp_path / "links").read_text() == "0-0 1-3 2-2 3-1\n"
    assert "kept 1 sentences; dropped: no derivation 1" in done.stderr


def test_the_source_is_read_as_the_decoder_reads_its_input(path, tmp_path):
    decoder, source = PhraseDecoder(path), write(tmp_path / "in", '<seg id="0">a b c</seg>\n')
    assert list(decoder.translate_all(source)) == [[*"Abc"]]
    corpus = force(decoder, source, [[*"ACB"]], filters=())
    assert [sentence.tokens for sentence in corpus.sentences] == [[*"abc"]]
    assert list(corpus.alignments) == [[(0, 0), (1, 2), (2, 1)]]


def test_the_command_writes_nothing_when_nothing_is_left(path, tmp_path):
    files = ["-o", tmp_path / "kept", "--align-output", tmp_path / "links", "--source", "-"]
    message = refusal("force", "-f", path, *files, "--distortion-limit", 0, stdin="a d e ||| e d A")
    assert "no sentence is left (dropped: no derivation 1)" in message
    assert not (tmp_path / "kept").exists()
