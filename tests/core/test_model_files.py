import gzip
import pickle
import struct
import zlib

import pytest

from support import write
from wordorder import BtgPreorderer, EdgeModel, InputError, load


@pytest.fixture
def stored(trained):
    return trained(EdgeModel).read_bytes()


def resealed(data, offset, value):
    """With one header field changed and the checksum made right."""
    changed = data[:offset] + value + data[offset + len(value) :]
    return changed[:12] + struct.pack("<I", zlib.crc32(changed[16:])) + changed[16:]


def test_a_gzipped_or_pickled_model_is_the_same_model(stored, tmp_path):
    model = load(write(tmp_path / "zipped", gzip.compress(stored, 1)))
    pickle.loads(pickle.dumps(model)).save(tmp_path / "again")
    assert (tmp_path / "again").read_bytes() == stored
    assert (model.kind, model.needs) == ("edges", {"tags", "tree"})


@pytest.mark.parametrize(
    ("damage", "message"),
    [
        (lambda data: data[:-1], "cut short"),
        (lambda data: data[:20], "cut short"),
        (lambda data: data + b"x", "altered"),
        (lambda data: data[:999] + bytes([data[999] ^ 1]) + data[1000:], "altered"),
        (lambda data: data[:36] + b"\0" + data[37:], "altered"),
        (lambda data: resealed(data, 64, b"\7"), "altered"),
        (lambda data: resealed(data, 8, b"\3"), "later version"),
        (lambda data: resealed(data, 32, b"\x63"), "later version"),
        (lambda data: resealed(data, 16, b"novel"), "later version"),
        (lambda data: b"", "not a wordorder model"),
        (lambda data: b"some text\n", "not a wordorder model"),
        (lambda data: gzip.compress(data, 1)[:-9], "gzip stream is cut"),
        (lambda data: b"\xac\xed\0\5", "--engine mstparser"),
    ],
)
def test_a_damaged_model_is_refused(stored, tmp_path, damage, message):
    with pytest.raises(InputError, match=f"model.wo: .*{message}"):
        load(write(tmp_path / "model.wo", damage(stored)))


def test_a_model_of_another_kind_is_refused(trained):
    with pytest.raises(InputError, match="of kind 'edges'; give a btg"):
        BtgPreorderer.load(trained(EdgeModel))
