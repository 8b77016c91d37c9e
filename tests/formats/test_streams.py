import bz2
import codecs
import gzip
import lzma

import pytest

from support import write
from wordorder import InputError, LimitError, read_sentences

TEXT = "café au lait\n\n彼 は\n"
TOKENS = [["café", "au", "lait"], [], ["彼", "は"]]


def tokens(path, **options):
    return [sentence.tokens for sentence in read_sentences(path, **options)]


@pytest.mark.parametrize(
    "content",
    [
        TEXT.encode(),
        TEXT.encode("utf-8-sig"),
        TEXT.encode("utf-16"),
        codecs.BOM_UTF16_BE + TEXT.encode("utf-16-be"),
        TEXT.encode("utf-32"),
        TEXT.replace("\n", "\r\n").encode(),
        TEXT.replace("\n", "\r").encode(),
        TEXT.replace("\n", "\r").encode("utf-16"),
        TEXT.rstrip().encode(),
        TEXT.replace(" ", "   ").replace("\n", " \n").encode(),
        gzip.compress(TEXT.encode()),
        gzip.compress(TEXT[:7].encode()) + gzip.compress(TEXT[7:].encode()),
        gzip.compress(TEXT.replace("\n", "\r\n").encode("utf-16")),
        lzma.compress(TEXT.encode()),
        bz2.compress(TEXT.encode()),
    ],
    ids=lambda content: content[:4].hex(),
)
def test_any_way_of_saving_reads_alike(tmp_path, content):
    assert tokens(write(tmp_path / "naïve file.txt", content)) == TOKENS


@pytest.mark.parametrize("content", [b"", codecs.BOM_UTF8, gzip.compress(b"")])
def test_an_empty_file_has_no_sentences(tmp_path, content):
    assert tokens(write(tmp_path / "text", content)) == []


@pytest.mark.parametrize(("text", "encoding"), [("a\ncafé\n", "latin-1"), ("a\n彼\n", "shift_jis")])
def test_a_legacy_encoding_needs_naming(tmp_path, text, encoding):
    path = write(tmp_path / "text", text.encode(encoding))
    assert tokens(path, encoding=encoding) == [[word] for word in text.split()]
    with pytest.raises(InputError, match=r"text:2: .*--encoding"):
        tokens(path)


def test_the_wrong_encoding_is_refused_at_its_line(tmp_path):
    path = write(tmp_path / "text", "a\nb\nc é\n".encode("latin-1"))
    with pytest.raises(InputError, match="text:3: this is not ascii"):
        tokens(path, encoding="ascii")
    with pytest.raises(InputError, match="unknown encoding 'rot13'"):
        tokens(path, encoding="rot13")


@pytest.mark.parametrize("ending", ["\r\n", "\r"])
def test_characters_split_between_reads_survive(tmp_path, ending):
    lines = [["語" * (n % 50 + 1), "é"] for n in range(9000)]
    text = "".join(" ".join(line) + ending for line in lines)
    for encoding in ("utf-8", "utf-16"):
        assert tokens(write(tmp_path / "text", text.encode(encoding))) == lines


@pytest.mark.parametrize(("compress", "name"), [(gzip.compress, "gzip"), (lzma.compress, "xz")])
def test_a_cut_stream_is_refused(tmp_path, compress, name):
    whole = compress("".join(f"line {n}\n" for n in range(5000)).encode())
    for size in (len(whole) // 2, len(whole) - 1):
        with pytest.raises(InputError, match=rf"text:\d+: the {name} stream is cut"):
            tokens(write(tmp_path / "text", whole[:size]))


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"a\0b\n", "text:1: this is not UTF-8"),
        (b"a\n\xed\xa0\x80\n", "text:2: this is not UTF-8"),
    ],
)
def test_what_would_be_misread_is_refused(tmp_path, content, message):
    with pytest.raises(InputError, match=message):
        tokens(write(tmp_path / "text", content))


def test_a_huge_line_is_refused(tmp_path):
    with pytest.raises(LimitError, match="text:2: the line is over the limit"):
        tokens(write(tmp_path / "text", "a\n" + "x" * 2**21))


def test_a_missing_file_is_named(tmp_path):
    with pytest.raises(InputError, match="absent: cannot open the file"):
        tokens(tmp_path / "absent")
