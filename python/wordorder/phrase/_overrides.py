"""Moses' flags, and its sections that add to or overwrite the features and their weights."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace

from wordorder.phrase.moses_ini import MosesConfig, _Feature, _feature, _Option, _Weights, _weights

_SECTIONS = ("feature-add", "feature-overwrite", "weight-add", "weight-overwrite")


def with_flags(config: MosesConfig, flags: Mapping[str, Sequence[str]]) -> MosesConfig:
    """As in Moses, a flag's values replace as many of its section's, and leave any later ones."""
    sections = {name: option.values for name, option in config._options.items()}
    merged = {
        name: [*given, *sections.get(name, ())[len(given) :]] for name, given in flags.items()
    }
    return config.with_options(merged)


def with_overrides_applied(config: MosesConfig) -> MosesConfig:
    """The same system, with no such section left."""
    options = dict(config._options)
    added, overwritten, added_weights, overwritten_weights = (
        options.pop(name, _Option(name, config._name, ())) for name in _SECTIONS
    )
    features = config._features
    for line in added.values:
        features += (_feature(line, added.place, features),)
    config = replace(config, _options=options, _features=features)
    for line in overwritten.values:
        config = replace(config, _features=_overwritten_features(config, overwritten, line))
    # [weight] wins over [weight-add].
    weights = {**_listed_weights(added_weights, {}), **config._weights}
    weights |= _listed_weights(overwritten_weights, weights)
    return replace(config, _weights=weights)._checked()


def _overwritten_features(config: MosesConfig, option: _Option, line: str) -> tuple[_Feature, ...]:
    # The line has the shape of a feature's, with a name in place of the kind.
    change = _feature(line, option.place, ())
    if all(feature.name != change.kind for feature in config._features):
        raise option.error(f"no feature is named {change.kind}; {config._choices()}")
    if not change.arguments or "name" in change.arguments:
        raise option.error(f"{option.name} cannot be '{line}'; write 'NAME key=value' in quotes")

    def overwritten(feature: _Feature) -> _Feature:
        # A file replaces the feature's file, whether that was its path= or its model=.
        replaced = feature.paths if change.paths else {}
        kept = {key: value for key, value in feature.arguments.items() if key not in replaced}
        return replace(feature, place=option.place, arguments={**kept, **change.arguments})

    return tuple(overwritten(f) if f.name == change.kind else f for f in config._features)


def _listed_weights(option: _Option, old: Mapping[str, _Weights]) -> dict[str, _Weights]:
    """Reads `A= 1 2 B= x 3`, where x keeps the old weight."""
    listed: dict[str, list[float | str]] = {}
    name = None
    for item in " ".join(option.values).split():
        if item.endswith("="):
            name = item[:-1]
            listed[name] = []
        elif name is None:
            raise option.error("expected 'NAME= WEIGHT...'; put a space after the =")
        else:
            before, index = old[name].values if name in old else (), len(listed[name])
            listed[name].append(before[index] if item == "x" and index < len(before) else item)
    return {name: _weights(name, values, option.place) for name, values in listed.items()}
