"""`wordorder-translate`, for Moses' scripts, which take a decoder as one executable file."""

import sys

from wordorder.cli.main import main as run_command


def main() -> None:
    sys.argv.insert(1, "translate")
    run_command()
