"""Run OfirArviv/ud-based-word-reordering on a CoNLL-U file, and print its orders.

This runs in the peer's own environment, so it imports nothing of ours. Its arguments are the peer's
folder, the name of a treebank whose counts the peer ships, the input, and `timed` if its speed
matters. The last line printed has the CPU time of the reordering alone, and the number of trees on
which the peer failed.
"""

import json
import sys
import time
from functools import cache
from importlib import import_module
from pathlib import Path


def main(folder: str, treebank: str, conllu: str, timed: str = "") -> None:
    sys.path.insert(0, folder)
    package = "reordering_package.huji_ud_reordering"
    reader, reorderer = (import_module(f"{package}.{name}") for name in ("UDLib", "ReorderingNew"))
    if not timed:
        # The peer spends its time asking its solver the same few questions.
        solve = cache(reorderer.ordering2indices)
        vars(reorderer)["ordering2indices"] = lambda constraints: solve(tuple(constraints))
    counts = Path(folder, *package.split("."), "data", "estimates")
    estimates = json.loads((counts / f"{treebank}-ud-train.conllu.estimates.json").read_text())
    trees = reader.conllu2trees(conllu)
    start, failures = time.process_time(), 0
    for tree in trees:
        try:
            # These are the settings of the peer's own entry point, UdReorderingAlgo.
            _, new_ids = reorderer.reorder_tree(
                tree, estimates, separate_neg=False, with_gurobi=False
            )
        except (ValueError, KeyError, AssertionError):
            new_ids, failures = {key: key for key in tree.keys}, failures + 1
        print(*(int(key) - 1 for key in sorted(tree.keys, key=lambda key: int(new_ids[key]))))
    print(time.process_time() - start, failures)


if __name__ == "__main__":
    main(*sys.argv[1:])
