"""Edge matrices, and files of them."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

from wordorder._native import call, ffi, lib, new_arena, string_of
from wordorder.errors import InputError, wrong_kind
from wordorder.formats._arguments import checked
from wordorder.formats._lines import Lines
from wordorder.formats._streams import FilePath

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import ArrayLike, NDArray


@checked
def read_matrices(
    path: FilePath, *, encoding: str | None = None
) -> Iterator[tuple[list[str], NDArray[np.float32]]]:
    """Stream each sentence's tokens, and its n + 1 rows of n scores.

    :param path: A file as `write_edges` writes it.
    :param encoding: The file's encoding, if it is not Unicode.
    """
    import numpy as np

    arena, matrix = new_arena(), ffi.new("wo_matrix *")
    with Lines(path, encoding) as lines:
        while True:
            lib.wo_arena_reset(arena)
            call(lib.wo_read_matrix, lines.pointer, arena, matrix)
            if not matrix.scores:
                return
            n = matrix.length
            scores = np.frombuffer(ffi.buffer(matrix.scores, 4 * (n + 1) * n), np.float32)
            yield [string_of(matrix.words[i]) for i in range(n)], scores.reshape(n + 1, n).copy()


@checked
def best_path(matrix: ArrayLike) -> NDArray[np.int32]:
    """The order whose edges sum highest: exact up to 14 words, and a local optimum beyond.

    :param matrix: For n words, n + 1 rows of n scores, as `edges` gives them.
    """
    import numpy as np

    try:
        scores = np.array(matrix, np.float32, order="C")
    except (TypeError, ValueError):
        raise wrong_kind("matrix", matrix, "n + 1 rows of n scores") from None
    if scores.ndim != 2 or len(scores) != scores.shape[1] + 1:
        raise InputError(f"the matrix has shape {scores.shape}; give n + 1 rows of n scores")
    np.fill_diagonal(scores[1:], 0)
    if not np.isfinite(scores).all():
        raise InputError("a score is not finite; give an impossible edge a large negative one")
    length, arena = scores.shape[1], new_arena()
    call(lib.wo_check_length, length)
    path = lib.wo_edges_best_path(ffi.from_buffer("float[]", scores), length, arena)
    return np.array(ffi.unpack(path, length), np.int32)
