import shlex
from pathlib import Path

import click

from wordorder.cli.options import output_option
from wordorder.hosts.moses_tree import install_in_moses, uninstall_from_moses
from wordorder.phrase.moses_ini import MosesConfig


@click.group()
def command() -> None:
    """Put the plugin into Moses and Moses2, or make a moses.ini ready for their scripts."""


@command.command()
@click.argument("moses_source_dir")
def install(moses_source_dir: str) -> None:
    """Copy the plugin into Moses' source and register it."""
    _report(install_in_moses(moses_source_dir), moses_source_dir)


@command.command()
@click.argument("moses_source_dir")
def uninstall(moses_source_dir: str) -> None:
    """Put Moses' source back as it was."""
    _report(uninstall_from_moses(moses_source_dir), moses_source_dir)


@command.command()
@click.argument("moses_ini")
@output_option("The configuration to write.")
def absolutize(moses_ini: str, output: str) -> None:
    """Copy a moses.ini with absolute paths, which mert-moses.pl needs."""
    MosesConfig.read(moses_ini).write(output, absolute=True)


def _report(changed: list[Path], source_dir: str) -> None:
    for path in changed:
        click.echo(f"changed {path}", err=True)
    rebuild = f"Rebuild Moses with your usual options: cd {shlex.quote(source_dir)} && ./bjam"
    click.echo(rebuild if changed else "Nothing needed changing.", err=True)
