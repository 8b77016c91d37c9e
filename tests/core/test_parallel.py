import pytest

from wordorder._parallel import ordered_map


@pytest.mark.parametrize("threads", [1, 3])
@pytest.mark.parametrize("count", [0, 1, 500])
def test_results_keep_the_order_of_the_items(count, threads):
    assert list(ordered_map(str, range(count), threads)) == list(map(str, range(count)))


@pytest.mark.parametrize("threads", [1, 3])
def test_a_stop_iteration_from_a_job_is_an_error_and_not_the_end(threads):
    results = ordered_map(next, [iter("a"), iter(""), iter("c")], threads)
    assert next(results) == "a"
    with pytest.raises(RuntimeError) as caught:
        next(results)
    assert isinstance(caught.value.__cause__, StopIteration)


@pytest.mark.parametrize("threads", [1, 3])
def test_a_failed_read_is_raised_after_the_results_before_it(threads):
    results = ordered_map(abs, map(int, ["-1", "two", "3"]), threads)
    assert next(results) == 1
    with pytest.raises(ValueError, match="two"):
        next(results)
