from wordorder._native import ffi, lib, new_arena


def spanning_tree(matrix):
    arena, length = new_arena(), matrix.shape[1]
    heads = lib.wo_edges_maximum_spanning_tree(ffi.from_buffer("float[]", matrix), length, arena)
    return ffi.unpack(heads, length)
