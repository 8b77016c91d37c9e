"""Keeps the first release's module paths working, since stored pickles and programs name them."""

from __future__ import annotations

from collections.abc import Sequence
from importlib import import_module
from importlib.machinery import ModuleSpec
from types import ModuleType

_NEW_PATHS = {
    "alignment": "align.aligner",
    "annotation": "core.annotation",
    "c_library": "hosts.c_library",
    "classes": "core.classes",
    "cluster": "core.cluster",
    "evaluation.order": "core.order_metrics",
    "models": "reorder",
    "models._dep_explanation": "reorder.dep.explanation",
    "models.base": "core.model",
    "models.btg": "reorder.btg",
    "models.dep": "reorder.dep.model",
    "models.edge_scorer": "reorder.edge_scorer",
    "models.edges": "reorder.edges",
    "models.flex": "flex.model",
    "models.preorderer": "reorder.preorderer",
    "moses_tree": "hosts.moses_tree",
    "rescoring": "hosts.rescoring",
    "structure": "reorder.structure",
    "system.language_model": "lm.estimation",
    "system.phrase_tables": "phrase.extraction",
    "translation": "phrase",
    "translation._settings": "phrase._settings",
    "translation.decoder": "phrase.decoder",
    "translation.forced": "phrase.forced",
    "translation.language_model": "lm.language_model",
    "translation.moses_ini": "phrase.moses_ini",
    "translation.tuning": "tuning.decoder",
}
_MOVED = {f"wordorder.{old}": f"wordorder.{new}" for old, new in _NEW_PATHS.items()}


class MovedModules:
    """An import finder and loader. A module at an old path holds the names of the new one."""

    def find_spec(
        self, name: str, path: Sequence[str] | None = None, target: ModuleType | None = None
    ) -> ModuleSpec | None:
        if name not in _MOVED:
            return None
        # Deriving from importlib.abc.Loader would add its imports to every start-up.
        return ModuleSpec(name, self, is_package=True)  # type: ignore[arg-type]

    def create_module(self, spec: ModuleSpec) -> None:
        """Python makes its usual empty module."""

    def exec_module(self, module: ModuleType) -> None:
        names = vars(import_module(_MOVED[module.__name__]))
        vars(module).update({name: names[name] for name in names if not name.startswith("__")})
