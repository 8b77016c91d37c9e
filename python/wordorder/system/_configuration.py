"""A new system's moses.ini."""

from __future__ import annotations

from collections.abc import Mapping

from wordorder.core.model import Model

CONFIG = "moses.ini"
PHRASES = "phrase-table.gz"
REORDERING = "reordering-table.gz"
LANGUAGE_MODEL = "lm.arpa.gz"
PREORDERER = "preorderer.wo"
STRUCTURE = "structure.wo"
SOFT_PREORDER = "soft-preorder.wo"
COMPILED = "compiled"
FILES = CONFIG, COMPILED, PHRASES, REORDERING, LANGUAGE_MODEL, PREORDERER, STRUCTURE, SOFT_PREORDER

_FACTORS = "input-factor=0 output-factor=0"
_MODEL_FEATURES = {STRUCTURE: ("ReorderingStructure", "RS0"), SOFT_PREORDER: ("Preorder", "PO0")}


def untuned_configuration(
    models: Mapping[str, Model], lm_order: int, distortion_limit: int, lexicalized_reordering: bool
) -> str:
    """`models` are by file name. The weights are near Moses' defaults, scaled down as by tuning."""
    features = [
        ("UnknownWordPenalty", "UnknownWordPenalty0", "", [1.0]),
        ("WordPenalty", "WordPenalty0", "", [-0.2]),
        ("PhrasePenalty", "PhrasePenalty0", "", [0.04]),
        (
            "PhraseDictionaryMemory",
            "TranslationModel0",
            f"num-features=4 path={PHRASES} {_FACTORS}",
            [0.05] * 4,
        ),
        ("Distortion", "Distortion0", "", [0.03]),
        ("KENLM", "LM0", f"factor=0 path={LANGUAGE_MODEL} order={lm_order}", [0.12]),
    ]
    if lexicalized_reordering:
        options = f"num-features=6 type=wbe-msd-bidirectional-fe-allff {_FACTORS} path={REORDERING}"
        features.append(("LexicalReordering", "LexicalReordering0", options, [0.06] * 6))
    scoring = [file for file in _MODEL_FEATURES if file in models]
    features += [(*_MODEL_FEATURES[file], f"model={file}", [0.05]) for file in scoring]
    needs = {need for file in scoring for need in models[file].needs}
    sections: dict[str, list[object]] = {
        "input-factors": [*range(4 if "tree" in needs else 2 if needs else 1)],
        "mapping": ["0 T 0"],
        "distortion-limit": [distortion_limit],
        "search-algorithm": [1],
        "cube-pruning-pop-limit": [200],
        "stack": [200],
        "feature": [f"{kind} name={name} {options}".strip() for kind, name, options, _ in features],
        "weight": [f"{name}= {' '.join(map(str, weights))}" for _, name, _, weights in features],
    }
    blocks = ["\n".join([f"[{name}]", *map(str, lines)]) for name, lines in sections.items()]
    return "\n\n".join(blocks) + "\n"
