import os
import shlex

import click

from wordorder.hosts.c_library import c_flags
from wordorder.java.scorer import java_adapter_classpath, java_classpath


@click.command()
@click.option("--cflags", is_flag=True, help="Print the flags that find wordorder.h.")
@click.option("--libs", is_flag=True, help="Print the flags that link to libwordorder.")
@click.option("--static", is_flag=True, help="Link the library into the program.")
@click.option("--java", is_flag=True, help="Print the Java library's class path instead.")
@click.option(
    "--joshua", is_flag=True, help="The same, with Apache Joshua and our features for it."
)
@click.option("--mstparser", is_flag=True, help="The same, with MSTParser as an EdgeScorer.")
def command(
    cflags: bool, libs: bool, static: bool, java: bool, joshua: bool, mstparser: bool
) -> None:
    """Print a C compiler's flags for libwordorder: by default, all of them."""
    if java or joshua or mstparser:
        entries = [java_classpath()]
        entries += java_adapter_classpath("joshua") if joshua else []
        entries += java_adapter_classpath("mstparser") if mstparser else []
        print(os.pathsep.join(map(str, dict.fromkeys(entries))))
        return
    print(shlex.join(c_flags(compile=cflags or not libs, link=libs or not cflags, static=static)))
