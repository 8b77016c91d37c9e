"""Labels travel with their words, and restoring undoes preordering."""

import json
from io import BytesIO
from random import Random

import numpy as np
import pytest

from random_input import random_heads
from support import SHARED, needs_shared, write
from wordorder import (
    BtgPreorderer,
    DependencyPreorderer,
    InputError,
    load,
    read_orders,
    read_sentences,
    restore,
    write_restored,
)


@pytest.fixture(scope="module")
def btg(trained):
    return load(trained(BtgPreorderer, "train.en"))


@pytest.fixture(scope="module")
def dep(sample):
    return DependencyPreorderer.from_treebank(read_sentences(sample / "train.ja.conllu"))


@pytest.fixture(scope="module")
def examples(sample):
    """More than a batch of the sample's sentences, with random trees and entities."""
    random, examples = Random(1), []
    for number, sentence in enumerate(list(read_sentences(sample / "train.en.conllu"))[:300]):
        labels = []
        while len(labels) < len(sentence):
            kind = random.choice(["PER", "ORG"])
            labels += random.choice([["O"], [f"B-{kind}"] + [f"I-{kind}"] * random.randint(0, 3)])
        examples.append(
            {
                "id": number,
                "tokens": list(sentence.tokens),
                "upos": list(sentence.tags),
                "head": random_heads(random, len(sentence)),
                "deprel": list(sentence.relations),
                "ner_tags": labels[: len(sentence)],
            }
        )
    return examples


def rows(example):
    return zip(*(example[name] for name in list(example)[1:]), strict=True)


def as_columns(example):
    start = "-DOCSTART- -X- O\n\n" if example["id"] % 64 == 0 else ""
    lines = "".join(f"{row[0]} {row[1]} {row[4]}\n" for row in rows(example))
    return f"{start}# id = {example['id']}\n{lines}\n"


def as_conllu(example):
    line = "{}\t{}\t_\t{}\t_\t_\t{}\t{}\t_\tNER={}\n"
    return "".join(line.format(n, *row) for n, row in enumerate(rows(example), 1)) + "\n"


WRITERS = {
    "columns": as_columns,
    "jsonl": lambda example: json.dumps(example) + "\n",
    "conllu": as_conllu,
    "text": lambda example: " ".join(example["tokens"]) + "\n",
}


def preordered(model, path, format, **options):
    """The text and the orders."""
    text, orders = BytesIO(), BytesIO()
    sentences = read_sentences(path, format=format)
    model.write_preordered(sentences, text, output=format, order_file=orders, **options)
    orders_path = write(path.with_name("orders"), orders.getvalue())
    return text.getvalue().decode(), list(read_orders(orders_path))


def restored(path, format, orders):
    write_restored(read_sentences(path, format=format), orders, text := BytesIO())
    return text.getvalue().decode()


def moved(example, order):
    lists = {name: [example[name][word] for word in order] for name in list(example)[1:]}
    lists["head"] = [head and order.index(head - 1) + 1 for head in lists["head"]]
    return {"id": example["id"], **lists}


def is_whole(example, order):
    inside = [word for word, label in enumerate(example["ner_tags"]) if label[0] == "I"]
    return all(order.index(word) == order.index(word - 1) + 1 for word in inside)


@pytest.mark.parametrize("keep", [False, True])
@pytest.mark.parametrize(
    ("kind", "format"), [*(("btg", name) for name in WRITERS), ("dep", "jsonl"), ("dep", "conllu")]
)
def test_labels_move_with_their_words_and_come_back(
    request, examples, tmp_path, kind, format, keep
):
    model, writer, keep = request.getfixturevalue(kind), WRITERS[format], keep and format != "text"
    original = "".join(map(writer, examples))
    text, orders = preordered(
        model, write(tmp_path / "in", original), format, keep_spans=keep, threads=2
    )
    assert sum(order != sorted(order) for order in orders) > 50
    assert text == "".join(writer(moved(*pair)) for pair in zip(examples, orders, strict=True))
    assert all(map(is_whole, examples, orders)) == keep
    assert restored(write(tmp_path / "out", text), format, orders) == original


def test_columns_keep_every_line_between_sentences(btg, tmp_path):
    original = (
        "\n-DOCSTART-\tO\n# a note\n#\tO\nNew York\tB-LOC\n \n\n# alone\n\nhe\tO\n\n-DOCSTART-\tO\n"
    )
    text, orders = preordered(btg, write(tmp_path / "in", original), "columns")
    assert list(map(len, orders)) == [2, 1]
    assert restored(write(tmp_path / "out", text), "columns", orders) == original


@pytest.mark.parametrize(
    ("text", "warning"),
    [
        ("he,O\nate,O\n,,O\n", "separate them by tabs"),
        ('"he"\t"O"\n"ate"\t"O"\n', "quotes"),
        ("Word\tTag\nhe\tO\n", "name the columns"),
        ("1 he O\n2 ate O\n", "number the words"),
        ("s1 he O\ns1 ate O\ns1 rice O\n", "labels or ids"),
        ("O he\nO ate\nB-FOOD rice\n", "labels or ids"),
        ("he 2 O\nate 0 O\nrice 2 O\n", "column 2 seems to hold heads"),
        ("he 0 O\nate 1 O\nrice 2 O\n", None),
        ("he 0\nate 0\nrice 1\n", None),
        ('"\n,\nword\n1,000\n', None),
    ],
)
def test_columns_in_another_layout_are_reported(tmp_path, caplog, text, warning):
    list(read_sentences(write(tmp_path / "in", text), format="columns"))
    assert warning in caplog.text if warning else not caplog.text


def test_a_list_that_fits_one_sentence_by_chance_stays_as_it_is(tmp_path):
    lines = [
        {"tokens": ["a"], "choices": ["x", "y"], "head": [0.0]},
        {"tokens": ["a", "b"], "choices": ["x", "y"], "head": [2.0, 0.0]},
    ]
    path, file = write(tmp_path / "in", "\n".join(map(json.dumps, lines))), BytesIO()
    write_restored(read_sentences(path, format="jsonl"), [[0], [1, 0]], file)
    last = json.loads(file.getvalue().splitlines()[1])
    assert last == {"tokens": ["b", "a"], "choices": ["x", "y"], "head": [0.0, 1.0]}


def test_labels_that_no_longer_mark_their_spans_are_reported(btg, tmp_path, caplog):
    words = ["he", "ate", "the", "rice", "."]
    for labels, keep, warning in [
        ("O B-X I-X O O", False, "give --keep-spans"),
        ("I-X O I-X I-X O", True, "two spans now adjoin"),
    ]:
        lines = "".join(f"{w} {label}\n" for w, label in zip(words, labels.split(), strict=True))
        caplog.clear()
        preordered(btg, write(tmp_path / "in", f"{lines}\n" * 3), "columns", keep_spans=keep)
        assert caplog.text.count(warning) == 1


@pytest.mark.parametrize(
    ("format", "text", "keep", "message"),
    [
        ("columns", "a O\n\nb c O\n", False, "in:3: the line has 3 columns"),
        ("columns", "a O\n\nb NN\n", True, "in:3: word 1 has 'NN'"),
        ("columns", "a O\n", 3, "in:1: there are no labels in column 3"),
        ("jsonl", '{"tokens": []}\n{"tokens": \n', False, "in:2: this is not JSON"),
        ("jsonl", '{"words": ["a"]}\n', False, 'in:1: there is no list of strings called "tokens"'),
        ("jsonl", '{"tokens": ["a", ""]}\n', False, "in:1: a token is empty"),
        ("jsonl", '{"tokens": ["a", "b"], "ner": ["O"]}\n', False, "in:1: 2 tokens have 1 items"),
        ("jsonl", '{"tokens": ["a"], "ner_tags": [1]}\n', True, "in:1: there is no list of BIO"),
        ("jsonl", '{"tokens": ["a"], "head": [-1]}\n', False, "in:1: .head. does not hold heads"),
        ("text", "a b\n", True, "in:1: the sentence has no labels"),
    ],
)
def test_unsound_input_is_refused(btg, tmp_path, format, text, keep, message):
    with pytest.raises(InputError, match=message):
        preordered(btg, write(tmp_path / "in", text), format, keep_spans=keep)


@pytest.mark.parametrize(
    ("orders", "message"),
    [
        ([[1, 0]], "in:2: the sentence has 1 words, but the orders end"),
        ([[0], [0]], "in:1: the sentence has 2 words, but order 1 has 1"),
        ([[1, 0], [0], [0]], "the orders go on"),
        ([[1, 1], [0]], "not an order"),
    ],
)
def test_orders_of_other_sentences_are_refused(tmp_path, orders, message):
    with pytest.raises(InputError, match=message):
        restored(write(tmp_path / "in", "a b\nc\n"), "text", orders)


def test_any_parallel_sequence_moves_and_comes_back(btg):
    best = btg.preorder(["he", "ate", "the", "rice", "."])
    assert best.apply(np.arange(5)) == list(best) != [0, 1, 2, 3, 4]
    assert restore(best.apply("abcde"), best) == list("abcde")
    with pytest.raises(InputError, match="5 tokens have 2 values"):
        best.apply([1, 2])


def test_examples_may_be_batched_and_have_numbered_labels(dep, examples):
    results = [dep.preorder_example(example, keep_spans=True) for example in examples[:20]]
    for example, result in zip(examples, results, strict=False):
        assert result == {**moved(example, result["order"]), "order": result["order"]}
        assert is_whole(example, result["order"])
    names = ["O", "B-PER", "I-PER", "B-ORG", "I-ORG"]
    batch = {name: [example[name] for example in examples[:20]] for name in examples[0]}
    batch["ner_tags"] = [np.array(list(map(names.index, each))) for each in batch["ner_tags"]]
    mapped = dep.preorder_example(batch, keep_spans="ner_tags", label_names=names)
    assert mapped["order"] == [result["order"] for result in results]
    assert [names[n] for n in mapped["ner_tags"][0]] == results[0]["ner_tags"]


@needs_shared("treebanks/en.conllu.gz")
@pytest.mark.parametrize("keep", [False, True])
def test_a_real_treebank_comes_back(dep, tmp_path, keep):
    import gzip

    original = gzip.decompress((SHARED / "treebanks/en.conllu.gz").read_bytes()).decode()
    text, orders = preordered(dep, write(tmp_path / "in", original), "conllu", keep_spans=keep)
    back = restored(write(tmp_path / "out", text), "conllu", orders)

    def compared(conllu):
        """A multiword token is lost if its words were parted."""
        lines = [line for line in conllu.split("\n") if line[:1].isdecimal()]
        return [line for line in lines if keep or "-" not in line.split("\t")[0]]

    assert compared(back) == compared(original) != compared(text)
