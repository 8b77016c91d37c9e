from __future__ import annotations

import json

import click

from wordorder.core.model import load


@click.command()
@click.argument("model")
@click.option("--json", "as_json", is_flag=True, help="Print it as JSON.")
def command(model: str, as_json: bool) -> None:
    """Show what a model needs, and what it was trained on."""
    info = load(model).info
    if as_json:
        print(json.dumps(info))
        return
    info["needs"] = ["words", *info["needs"]]
    rows = {name.replace("_", " "): _shown(value) for name, value in info.items()}
    if "version" not in info:
        rows["training"] = "not recorded by the release that trained it"
    width = max(map(len, rows))
    print("\n".join(f"{name:{width}}  {text}" for name, text in rows.items() if text))


def _shown(value: object) -> str:
    if isinstance(value, dict):
        return ", ".join(f"{name} {_shown(each) or '-'}" for name, each in value.items())
    if isinstance(value, list):
        return " ".join(map(_shown, value))
    if isinstance(value, bool):
        return "yes" if value else "no"
    return "" if value is None else str(value)
