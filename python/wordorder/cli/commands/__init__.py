import click

from wordorder.cli.groups import PackageGroup

_SECTIONS = {
    "Train and preorder": ["train", "preorder", "restore", "demo"],
    "Measure and inspect": ["info", "eval", "explain", "view"],
    "Prepare data": ["align", "annotate", "classes", "convert", "force"],
    "Build a system and translate": ["system", "compile", "tune", "translate"],
    "Score word order in another decoder": ["structure", "edges", "rescore", "moses", "config"],
    "Export flexible non-terminals": ["lattice", "grammar"],
}
_SUMMARY = "Learn how words move between two languages, and use it to translate."

command = click.version_option(package_name="wordorder")(
    PackageGroup(__name__, _SUMMARY, _SECTIONS)
)
