import shlex

import click

from wordorder.hosts.c_library import c_flags
from wordorder.java.scorer import java_classpath


@click.command()
@click.option("--cflags", is_flag=True, help="Print the flags that find wordorder.h.")
@click.option("--libs", is_flag=True, help="Print the flags that link to libwordorder.")
@click.option("--static", is_flag=True, help="Link the library into the program.")
@click.option("--java", is_flag=True, help="Print the classpath of EdgeScorer instead.")
def command(cflags: bool, libs: bool, static: bool, java: bool) -> None:
    """Print a C compiler's flags for libwordorder: by default, all of them."""
    if java:
        print(java_classpath())
        return
    print(shlex.join(c_flags(compile=cflags or not libs, link=libs or not cflags, static=static)))
