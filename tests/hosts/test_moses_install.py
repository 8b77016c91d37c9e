import shutil

import pytest

from plugin.moses_tree import write_moses_tree
from support import refusal, run, write


@pytest.fixture
def tree(tmp_path):
    return write_moses_tree(tmp_path)


def contents(tree):
    return {path: path.is_file() and path.read_bytes() for path in tree.rglob("*")}


def test_installing_twice_changes_nothing_and_can_be_undone(tree):
    original = contents(tree)
    assert "./bjam" in run("moses", "install", tree).stderr
    for registry in (tree / "moses/FF/Factory.cpp", tree / "moses2/FF/FeatureRegistry.cpp"):
        assert '"ReorderingStructure"' in registry.read_text()
        assert '"Preorder"' in registry.read_text()
        assert registry.with_name("WordOrderFeature.cpp").is_file()
    assert "FF/WordOrderFeature.cpp" in (tree / "moses2/Jamfile").read_text()
    assert (tree / "moses/FF/wordorder/libwordorder.a").is_file()

    times = {path: path.stat().st_mtime_ns for path in tree.rglob("*")}
    assert "Nothing" in run("moses", "install", tree).stderr
    assert times == {path: path.stat().st_mtime_ns for path in tree.rglob("*")}

    run("moses", "uninstall", tree)
    assert contents(tree) == original


def test_a_tree_from_before_moses2_gets_the_one_adapter(tree):
    shutil.rmtree(tree / "moses2")
    original = contents(tree)
    assert "moses2" not in run("moses", "install", tree).stderr.replace(str(tree), "")
    run("moses", "uninstall", tree)
    assert contents(tree) == original


def test_a_tree_that_is_not_moses_is_left_alone(tree):
    write(tree / "moses/Jamfile", "something else\n")
    original = contents(tree)
    assert "there is no place for" in refusal("moses", "install", tree)
    assert "give the top folder" in refusal("moses", "install", tree / "moses")
    assert contents(tree) == original
