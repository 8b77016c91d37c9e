"""Groups whose commands are a package's modules, each imported only when it is called."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from importlib import import_module
from importlib.util import find_spec
from typing import Any

import click

from wordorder.cli.argument_checks import checked, refuse_repeats


class PackageGroup(click.Group):
    """Each module or subpackage is the command of that name, and holds it as `command`.

    The help lists the commands under the headings of `sections`, and any others after them.
    """

    def __init__(
        self, package: str, help: str, sections: Mapping[str, Sequence[str]] | None = None
    ) -> None:
        super().__init__(help=help, context_settings={"show_default": True})
        self._sections = sections or {}
        self._package = package

    def list_commands(self, ctx: click.Context) -> list[str]:
        import pkgutil

        modules = pkgutil.iter_modules(import_module(self._package).__path__)
        return sorted({module.name for module in modules if not module.name.startswith("_")})

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if not cmd_name.isidentifier() or cmd_name.startswith("_"):
            return None
        name = f"{self._package}.{cmd_name}"
        return checked(import_module(name).command) if find_spec(name) else None

    def resolve_command(
        self, ctx: click.Context, args: list[str]
    ) -> tuple[str | None, click.Command | None, list[str]]:
        name, command, rest = super().resolve_command(ctx, args)
        if command and not ctx.resilient_parsing:
            refuse_repeats(command, rest)
        return name, command, rest

    def format_commands(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        names = self.list_commands(ctx)
        placed = {name for section in self._sections.values() for name in section}
        others = [name for name in names if name not in placed]
        width = max(map(len, names))
        for heading, section in {**self._sections, "Commands": others}.items():
            rows = [(name.ljust(width), self._summary(ctx, name)) for name in section]
            if rows:
                with formatter.section(heading):
                    formatter.write_dl(rows)

    def _summary(self, ctx: click.Context, name: str) -> str:
        """The whole first paragraph of a command's help, which click would cut to fit a line."""
        command = self.get_command(ctx, name)
        assert command and command.help
        return " ".join(command.help.split("\n\n")[0].split())


class EitherDecoder(click.Command):
    """A command with two forms: `-f moses.ini` for phrases, and otherwise a flex model."""

    def __init__(self, name: str, help: str) -> None:
        super().__init__(name, help=help)

    def _form(self, decoder: str) -> click.Command:
        return checked(import_module(f"{__package__}.commands._{self.name}_{decoder}").command)

    def make_context(
        self,
        info_name: str | None,
        args: list[str],
        parent: click.Context | None = None,
        **extra: Any,
    ) -> click.Context:
        completing = extra.get("resilient_parsing")
        if args in ([], ["--help"]) and not completing:
            return super().make_context(info_name, ["--help"], parent, **extra)
        configured = any(arg.split("=")[0] in ("-f", "-config", "--config") for arg in args)
        form = self._form("phrases" if configured else "flex")
        if not completing:
            refuse_repeats(form, args)
        elif not args:
            # Until there is an argument, the first of either form may follow.
            choices = [*form.params, self._form("phrases").params[0]]
            form = click.Command(self.name, params=choices)
        return form.make_context(info_name, args, parent, **extra)

    def get_help(self, ctx: click.Context) -> str:
        forms = [self._form("phrases"), self._form("flex")]
        return "\n\n".join(f.get_help(click.Context(f, ctx.parent, ctx.info_name)) for f in forms)
