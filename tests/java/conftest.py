import shutil

import pytest

from wordorder import JavaError
from wordorder.java._cache import mstparser_jars


@pytest.fixture(scope="session", autouse=True)
def jdk():
    if not shutil.which("javac"):
        pytest.skip("no JDK is installed")


@pytest.fixture(scope="session")
def jars():
    try:
        return mstparser_jars()
    except JavaError as error:
        pytest.skip(str(error))
