import click

from wordorder.cli.groups import PackageGroup

command = click.version_option(package_name="wordorder")(
    PackageGroup(__name__, "Learn how words move between two languages, and use it to translate.")
)
