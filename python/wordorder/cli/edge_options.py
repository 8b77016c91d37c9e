"""How the commands that run an edge model choose its engine."""

from __future__ import annotations

import click

from wordorder.cli.idle_options import warn_if_given
from wordorder.cli.options import stacked
from wordorder.core.model import Model
from wordorder.errors import InputError
from wordorder.reorder.edge_scorer import EdgeScorer

java_options = stacked(
    click.option("--classpath", metavar="PATH", help="Your own MSTParser and trove, or scorer."),
    click.option("--heap", metavar="SIZE", help="The JVM's largest heap, such as 4g."),
)
scorer_options = stacked(
    click.option(
        "--engine",
        type=click.Choice(["native", "mstparser"]),
        help="mstparser also opens the Java-serialised models of MSTParser's own command line.",
    ),
    click.option("--scorer", metavar="CLASS", help="A Java EdgeScorer, which is given MODEL."),
    java_options,
)


def open_scorer(
    model: str,
    engine: str | None = None,
    scorer: str | None = None,
    classpath: str | None = None,
    heap: str | None = None,
) -> EdgeScorer:
    if scorer:
        from wordorder.java.scorer import JavaEdgeScorer

        return JavaEdgeScorer(scorer, model, classpath=classpath or (), heap=heap)
    if engine == "mstparser":
        from wordorder.java.mstparser import load_mstparser

        return load_mstparser(model, classpath=classpath, heap=heap)
    loaded = Model.load(model)
    if not isinstance(loaded, EdgeScorer):
        raise InputError(
            f"{model}: a model of kind '{loaded.kind}' scores no edges; give an edges or btg model"
        )
    if loaded.kind == "mstparser":
        from wordorder.java.mstparser import MstParserModel

        warn_if_given("engine", "here, since the model is MSTParser's")
        assert isinstance(loaded, MstParserModel)
        return loaded.with_java(classpath=classpath, heap=heap)
    warn_if_given("classpath heap", f"with a model of kind '{loaded.kind}', which runs no Java")
    return loaded
