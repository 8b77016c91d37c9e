import re
from html.parser import HTMLParser

import pytest

from support import run
from wordorder import BtgPreorderer, DependencyPreorderer, EdgeModel, Sentence, load, write_view

PAGE_TAGS = {"bdi", "html", "meta", "title", "style", "h1", "h2", "p", "section", "div", "span"}
PICTURE_TAGS = {"figure", "figcaption", "svg", "text", "line", "path", "circle", "rect"}


class Page(HTMLParser):
    def __init__(self, path):
        super().__init__()
        self.elements, self.texts = [], []
        self.feed(path.read_text())

    def handle_starttag(self, tag, attrs):
        self.elements.append((tag, dict(attrs)))

    def handle_data(self, data):
        self.texts.append(data)

    def count(self, style):
        return sum(style in attributes.get("class", "").split() for _, attributes in self.elements)


@pytest.mark.parametrize("model_class", [BtgPreorderer, DependencyPreorderer, EdgeModel])
def test_tokens_stay_text(trained, tmp_path, model_class):
    words = ["<script>alert(1)</script>", "</svg><img/src=x>", '"onload="x', "&amp;", "[(\\"]
    sentence = Sentence(words, words, None, [0, 1, 1, 1, 1], words)
    write_view(
        tmp_path / "page",
        load(trained(model_class)),
        [sentence, []],
        alignments=[[(0, 1), (1, 0)], []],
        target=[words, []],
        edges=load(trained(EdgeModel)),
    )
    page = Page(tmp_path / "page")
    assert {tag for tag, _ in page.elements} <= PAGE_TAGS | PICTURE_TAGS
    assert not any({"src", "href", "onload"} & set(attributes) for _, attributes in page.elements)
    assert set(words) <= set(page.texts)
    assert (page.count("cell"), page.count("path"), page.count("arc")) == (25, 5, 4)


@pytest.mark.parametrize("model_class", [BtgPreorderer, DependencyPreorderer])
def test_each_word_of_a_tree_is_isolated(trained, tmp_path, model_class):
    words = ["שלום", "(עולם)", "مرحبا", "<"]
    sentence = Sentence(words, ["X"] * 4, None, [0, 1, 1, 1], ["dep"] * 4)
    write_view(tmp_path / "page", load(trained(model_class)), [sentence])
    isolated = re.findall("<bdi>(.*?)</bdi>", (tmp_path / "page").read_text(encoding="utf-8"))
    assert sorted(isolated) == sorted([*words[:3], "&lt;"])


def test_the_worst_sentences_come_first(trained, tmp_path):
    model = load(trained(BtgPreorderer, "train.en"))
    words = ["he", "ate", "the", "rice", "."]
    order = list(model.preorder(words))
    wanted = [order, order[::-1], [*order[:3], *order[:2:-1]]]
    links = [[(word, place) for place, word in enumerate(each)] for each in wanted]
    write_view(tmp_path / "page", model, [words] * 3, alignments=links, limit=2)
    titles = re.findall(r"Sentence (\d) <span>τ \S+ → ([\d.]+)", (tmp_path / "page").read_text())
    assert titles == [("2", "0.00"), ("3", "90.00")]


def test_the_command_needs_no_reference(trained, sample, tmp_path):
    source = sample / "test.en.conllu"
    run("view", trained(BtgPreorderer), source, "--limit", 3, "-o", tmp_path / "page")
    page = Page(tmp_path / "page")
    assert page.count("tree") == 3
    assert page.count("inverted") >= 3
