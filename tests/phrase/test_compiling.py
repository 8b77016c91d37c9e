"""Compiled systems against the text that they were made from."""

import gzip
import io
import os
import random
import resource
import shutil
import struct
import zlib

import pytest

from phrase.oracle import RandomSystem, arpa_text
from support import ROOT, refusal, run, write
from wordorder import (
    InputError,
    LanguageModel,
    MosesConfig,
    PhraseDecoder,
    compile_system,
    read_sentences,
)

FILES = ["phrase-table.bin", "reordering-table.bin", "lm-0.bin"]
EXAMPLES = ROOT / "moses_ini_examples"
HEADER, BLOCK = 128, 4096


def lists(decoder, sentences):
    file = io.BytesIO()
    decoder.write_translations(sentences, None, nbest_file=file, nbest=20)
    return file.getvalue()


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


@pytest.fixture
def system(tmp_path):
    return RandomSystem(tmp_path, 0)


@pytest.fixture
def compiled(system, tmp_path):
    return compile_system(system.path, tmp_path / "compiled")


@pytest.fixture(scope="module")
def large(tmp_path_factory):
    """A compiled system whose files have many blocks, and its source words."""
    folder, rng = tmp_path_factory.mktemp("large"), random.Random(1)
    config = RandomSystem(folder, 0).path
    words = [f"w{number}" for number in range(600)]
    pairs = [(word, " ".join(rng.sample(words, 2))) for word in words for _ in range(3)]
    write(folder / "table", "".join(f"{s} ||| {t} ||| {rng.random()} 1\n" for s, t in pairs))
    write(folder / "reordering", "".join(f"{s} ||| {t} |||{' 0.3' * 6}\n" for s, t in pairs))
    ngrams = [("<s>",), ("</s>",), *zip(words), *(tuple(t.split()) for _, t in pairs)]
    write(folder / "lm", arpa_text({g: (-round(rng.random(), 3), -0.1) for g in ngrams}, 3))
    return compile_system(config, folder / "compiled").parent, words


@pytest.mark.parametrize("seed", range(4))
def test_lists_are_those_of_the_text_with_any_weights(tmp_path, seed):
    system = RandomSystem(tmp_path, seed)
    write(system.path, system.path.read_text().replace("path=table", "path=table table-limit=2"))
    config = MosesConfig.read(system.path).with_feature("KENLM name=Second path=lm", [0.1])
    config = config.with_options({"search-algorithm": seed % 2})
    text, mapped = PhraseDecoder(config), PhraseDecoder(compile_system(config, tmp_path / "c"))
    sentences = [system.sentence(length) for length in range(8)]
    other = {"TM": [-0.4, 0.1], "LM": [1.5]}
    assert lists(mapped, sentences) == lists(text, sentences)
    assert lists(mapped.with_weights(other), sentences) == lists(
        text.with_weights(other), sentences
    )
    assert lists(mapped.with_weights(other), sentences) != lists(text, sentences)


def test_the_command_makes_a_folder_that_stands_alone(tmp_path):
    source = shutil.copytree(EXAMPLES, tmp_path / "examples")
    config = source / "structure-model.ini"
    sentences = list(read_sentences(source / "data/input.factors"))
    expected = lists(PhraseDecoder(config), sentences)
    printed = run("compile", "-f", config, "-o", tmp_path / "a/b").stdout
    assert printed == f"{tmp_path / 'a/b/moses.ini'}\n"
    shutil.rmtree(source)
    moved = (tmp_path / "a/b").rename(tmp_path / "déplacé 2")
    assert lists(PhraseDecoder(moved / "moses.ini"), sentences) == expected


def test_matrices_stay_where_they_are(tmp_path):
    path = compile_system(EXAMPLES / "structure-matrices.ini", tmp_path)
    assert f"path={EXAMPLES / 'data/input.edges'}" in path.read_text()


def test_compiling_is_repeatable_and_a_compiled_system_compiles_to_itself(system, compiled):
    before = contents(compiled.parent)
    assert sorted(before) == sorted([*FILES, "moses.ini"])
    for source in (system.path, compiled):
        assert contents(compile_system(source, compiled.parent).parent) == before


def test_a_compiled_language_model_opens_alone(compiled, tmp_path):
    text, mapped = LanguageModel(tmp_path / "lm"), LanguageModel(compiled.with_name("lm-0.bin"))
    assert mapped.score([*"abcxe"]) == text.score([*"abcxe"])


@pytest.mark.parametrize("name", FILES)
def test_damage_in_any_block_is_met_when_the_block_is_used(large, tmp_path, name):
    folder, words = shutil.copytree(large[0], tmp_path / "copy"), large[1]
    config = MosesConfig.read(folder / "moses.ini").with_options({"search-algorithm": 1})
    sentences = [words[at : at + 2] for at in range(0, len(words), 2)]
    expected, whole = (
        list(PhraseDecoder(config).translate_all(sentences)),
        (folder / name).read_bytes(),
    )
    places, met_late = range(HEADER + 1, len(whole), BLOCK), 0
    for place in places:
        write(folder / name, whole[:place] + bytes([whole[place] ^ 4]) + whole[place + 1 :])
        decoder, found = None, []
        with pytest.raises(InputError, match=f"{name}: the compiled file is damaged; copy it"):
            decoder = PhraseDecoder(config)
            found.extend(decoder.translate_all(sentences))
        assert found == expected[: len(found)]
        met_late += decoder is not None
        with pytest.raises(InputError, match="damaged"):
            compile_system(config, tmp_path / "checked")
    assert met_late > len(places) / 2


def with_kind_version(data, version):
    header = data[:40] + struct.pack("<I", version) + data[44:HEADER]
    (size,) = struct.unpack_from("<Q", data, 56)
    checksum = zlib.crc32(header[16:] + data[HEADER + size :])
    return header[:12] + struct.pack("<I", checksum) + header[16:] + data[HEADER:]


@pytest.mark.parametrize("name", FILES)
@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda data: data[:-1], "cut short"),
        (lambda data: data[:50], "cut short"),
        (lambda data: data + b"\0", "altered"),
        (lambda data: data[:70] + b"\1" + data[71:], "checksum is wrong"),
        (lambda data: data[:-1] + bytes([data[-1] ^ 1]), "checksum is wrong"),
        (lambda data: b"x" + data[1:], "a damaged compiled file"),
        (lambda data: data[:8] + b"\2" + data[9:], "later version"),
        (lambda data: with_kind_version(data, 2), "later version"),
        (gzip.compress, "decompress it"),
    ],
)
def test_a_bad_file_is_refused_on_opening(compiled, name, change, message):
    path = compiled.with_name(name)
    write(path, change(path.read_bytes()))
    with pytest.raises(InputError, match=f"moses.ini:.*{name}: .*{message}"):
        PhraseDecoder(compiled)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"path=lm-0": "path=phrase-table"}, "a compiled phrase table, not a language model"),
        ({"num-features=2": "num-features=1", "TM= 0.2": "TM="}, "2 scores, but the feature has 1"),
    ],
)
def test_a_file_must_suit_its_feature(compiled, changes, message):
    for old, new in changes.items():
        write(compiled, compiled.read_text().replace(old, new))
    with pytest.raises(InputError, match=message):
        PhraseDecoder(compiled)


def test_a_file_in_use_may_be_compiled_over_but_not_written_into(system, compiled):
    decoder = PhraseDecoder(compiled)
    before = decoder.translate([*"pqr"])
    compile_system(RandomSystem(system.path.parent, 1).path, compiled.parent)
    assert decoder.translate([*"pqr"]) == before
    decoder = PhraseDecoder(compiled)
    assert decoder.translate([*"pqr"]) != before
    os.truncate(compiled.with_name("lm-0.bin"), 0)
    with pytest.raises(InputError, match="written to while in use"):
        decoder.translate([*"pqr"])


def test_a_refusal_or_a_failure_harms_nothing(system, compiled, tmp_path):
    before, own = contents(compiled.parent), system.path.read_text()
    with pytest.raises(InputError, match=r"already holds a moses\.ini"):
        compile_system(system.path, tmp_path)
    assert system.path.read_text() == own
    RandomSystem(tmp_path, 1)

    def fill_the_disk():
        resource.setrlimit(resource.RLIMIT_FSIZE, (1000, 1000))

    said = refusal("compile", "-f", system.path, "-o", compiled.parent, preexec_fn=fill_the_disk)
    assert "phrase-table.bin: cannot write the file" in said
    write(tmp_path / "lm", "\\data\\\n")
    with pytest.raises(InputError, match="lm:1: the file ends"):
        compile_system(system.path, compiled.parent)
    (tmp_path / "lm").unlink()
    with pytest.raises(InputError, match="lm: there is no such file"):
        compile_system(system.path, compiled.parent)
    assert contents(compiled.parent) == before
