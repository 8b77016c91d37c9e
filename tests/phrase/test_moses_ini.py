import pytest

from phrase.oracle import CONFIG, RandomSystem
from support import run, write
from wordorder import InputError
from wordorder.phrase.decoder import PhraseDecoder
from wordorder.phrase.moses_ini import MosesConfig


@pytest.fixture
def path(tmp_path):
    return RandomSystem(tmp_path, 0).path


def test_weights_come_in_the_order_of_the_features():
    config = MosesConfig.parse(CONFIG.replace("PhrasePenalty\n", "PhrasePenalty tuneable=false\n"))
    assert list(config.weights.items())[:4] == [
        ("UnknownWordPenalty0", (1,)),
        ("WordPenalty0", (-0.3,)),
        ("PhrasePenalty0", (0.1,)),
        ("TM", (0.2, 0.3)),
    ]
    assert config.fixed == {"UnknownWordPenalty0", "PhrasePenalty0"}


def test_changes_survive_writing_and_leave_the_original_alone(path, tmp_path):
    original = MosesConfig.read(path)
    changed = (
        original.with_weights({"TM": [1 / 3, -1e-9], "UnknownWordPenalty0": [2]})
        .with_options({"dl": None, "s": 7, "input-factors": [0, 1], "mbr": []})
        .without_feature("LR")
        .with_feature("KENLM path=lm", [0.5])
    )
    changed.write(tmp_path / "new.ini")
    text = (tmp_path / "new.ini").read_text()
    assert MosesConfig.read(tmp_path / "new.ini") == changed
    assert text.startswith("[stack]\n7\n\n[input-factors]\n0\n1\n\n[mbr]\n\n[feature]\n")
    assert "\nKENLM path=lm\n" in text
    assert "\nKENLM0= 0.5\n" in text
    assert original == MosesConfig.read(path)


def test_removing_a_feature_does_not_rename_another(tmp_path):
    config = MosesConfig.parse("[feature]\nKENLM path=a\nKENLM path=b\n[weight]\nKENLM1= 2")
    config.without_feature("KENLM0").write(tmp_path / "new.ini")
    assert MosesConfig.read(tmp_path / "new.ini").weights == {"KENLM1": (2,)}


@pytest.mark.parametrize("folder", ["plain", "with space"])
def test_paths_still_reach_their_files_from_another_folder(tmp_path, folder):
    old, new = tmp_path / folder / "old", tmp_path / folder / "new"
    old.mkdir(parents=True)
    new.mkdir()
    decoder = PhraseDecoder(RandomSystem(old, 0).path)
    write(old / "input", "x\n")
    decoder.config.with_options({"input-file": "input"}).write(new / "moses.ini")
    assert run("translate", "-f", new / "moses.ini").stdout == "x \n"
    assert PhraseDecoder(new / "moses.ini").translate(["p"]) == decoder.translate(["p"])


def test_what_moses_would_misread_is_not_written(path, tmp_path):
    with pytest.raises(InputError, match="would not read 'a#b' back"):
        MosesConfig.read(path).with_options({"n-best-list": ["a#b", 5]}).write(path)
    assert path.read_text() == CONFIG


def test_the_working_directory_comes_before_the_files_folder(path, tmp_path, monkeypatch):
    (tmp_path / "here").mkdir()
    monkeypatch.chdir(tmp_path / "here")
    write(tmp_path / "here/table", "p ||| here ||| 1 1\n")
    assert PhraseDecoder(path).translate(["p"]).tokens == ["here"]
    assert PhraseDecoder(MosesConfig.parse(CONFIG, tmp_path)).translate(["p"]).tokens != ["here"]


def test_comments_and_windows_files_are_read(path):
    clean = MosesConfig.read(path)
    write(path, ("# made by hand\n" + CONFIG.replace("\n", " # why\r\n")).encode("utf-16"))
    assert MosesConfig.read(path) == clean


def test_what_changes_no_translation_is_accepted(path):
    clean = PhraseDecoder(path).nbest([*"pqr"], 10)
    text = CONFIG.replace("name=TM", "name=TM filterable=false cache-size=0 verbosity=2")
    write(path, f"{text}\n[no-cache]\ntrue\n[xml-input]\npass-through\n[n-best-factor]\n50\n")
    assert PhraseDecoder(path).nbest([*"pqr"], 10) == clean


@pytest.mark.parametrize("separator", ["|||", "\t|||\t", "  |||  "])
def test_the_space_around_a_tables_fields_does_not_matter(path, tmp_path, separator):
    clean = PhraseDecoder(path).nbest([*"pqr"], 10)
    for table in (tmp_path / "table", tmp_path / "reordering"):
        write(table, table.read_text().replace(" ||| ", separator).replace("\n", "\r\n\n"))
    assert PhraseDecoder(path).nbest([*"pqr"], 10) == clean


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("[distortion-limit]", "6", r":1: expected a \[section\]"),
        ("[distortion-limit]", "[xml-input]", ":1: xml-input '6' is not supported"),
        ("[distortion-limit]", "[drop-unknown]", ":1: drop-unknown is not supported"),
        ("]\n6", "]\n6\n[stack] 5", r":3: '\[stack\] 5' is not a \[section\]"),
        ("[distortion-limit]", "[search-algorithm]", ":1: search-algorithm 6 is not supported"),
        ("[distortion-limit]", "[mapping]", ":1: mapping '6' is not supported"),
        ("[distortion-limit]", "[beam-threshold]", ":1: beam-threshold cannot be '6'"),
        ("]\n6", "]\nsix", ":1: distortion-limit cannot be 'six'"),
        ("]\n6", "]\n6\n7", ":1: distortion-limit has 2 values"),
        ("KENLM", "SRILM", ":10: the feature SRILM is not supported"),
        ("Memory", "Compact", ":7: PhraseDictionaryCompact is a binary table.*give the text"),
        ("order=3", "oov-feature=1", ":10: KENLM's option oov-feature is not supported"),
        ("order=3", "order", ":10: 'order' is not an option"),
        ("order=3", "path=lm", ":10: path is given twice"),
        ("order=3", "tuneable=maybe", ":10: tuneable cannot be 'maybe'"),
        ("order=3", "num-features=2", ":10: LM gives 1 scores"),
        ("lm factor=0", "lm factor=1", ":10: factor=1 is not supported"),
        ("path=lm ", "", ":10: KENLM names no file"),
        ("path=lm ", "path=absent ", ":10: .*absent: cannot open the file"),
        ("wbe-msd", "hier-msd", ":8: LexicalReordering type=hier-msd"),
        ("-msd", "-mslr", ":8: LexicalReordering type=wbe-mslr"),
        ("num-features=2 ", "", ":7: PhraseDictionaryMemory needs num-features="),
        ("name=LR", "name=TM", ":8: two features are named TM"),
        ("Distortion\n", "Distortion\nDistortion\n", ":10: a second Distortion is not supported"),
        ("LM= 0.4", "", ":10: LM has no weights"),
        ("LM= 0.4", "LM1= 0.4", ":17: LM1 has weights but no feature"),
        ("LM= 0.4", "LM= 0.4 0.5", ":17: LM has 2 weights; give 1"),
        ("LM= 0.4", "LM= nan", ":17: 'nan' cannot be a weight of LM"),
        ("LM= 0.4", "LM=0.4", ":17: expected 'NAME= WEIGHT...'"),
    ],
)
def test_what_is_wrong_or_unsupported_is_refused_by_name(path, old, new, message):
    with pytest.raises(InputError, match="moses.ini" + message):
        PhraseDecoder(write(path, CONFIG.replace(old, new)))


@pytest.mark.parametrize(
    ("file", "content", "message"),
    [
        ("table", "", "table: the table is empty"),
        ("table", "p ||| a ||| 1 1\np a 1 1", r"table:2: expected 'source \|"),
        ("table", "p ||| a ||| 1", "table:1: the line has 1 scores, but the feature has 2"),
        ("table", "p ||| a ||| 1 -2.3", "table:1: '-2.3' is not a probability"),
        ("table", "p ||| a ||| 1 nan", "table:1: 'nan' is not a probability"),
        ("table", "p ||| a ||| 1 1 ||| 0-1", "table:1: '0-1' is not a link"),
        ("table", "p ||| a ||| 1 1 ||| 0-0 ||| 1 ||| f 1", "table:1: sparse features"),
        ("table", b"\x01\0\0\0\xff", "table: this is a binary model.*give the text table"),
        ("table", "p|N ||| a ||| 1 1", r"table:1: 'p\|N' has factors"),
        ("table", "p ||| a b|N ||| 1 1", r"table:1: 'b\|N' has factors"),
        ("table", "p [X] ||| a [X] ||| 1 1", r"table:1: '\[X\]' is a non-terminal"),
        ("reordering", "p\tq ||| a ||| 1 1 1 1 1 1", "reordering:1: 'p\tq' holds a tab"),
        ("reordering", "p ||| a ||| 1 1 1", "reordering:1: the line has 3 scores"),
    ],
)
def test_a_faulty_table_is_refused(path, tmp_path, file, content, message):
    write(tmp_path / file, content)
    with pytest.raises(InputError, match=message):
        PhraseDecoder(path)


def test_a_table_that_exists_only_in_binary_is_named_as_such(path, tmp_path):
    (tmp_path / "reordering").rename(tmp_path / "reordering.minlexr")
    with pytest.raises(InputError, match="binary model"):
        PhraseDecoder(path)
