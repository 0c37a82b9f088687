"""The library makes Python's lists and floats itself, so these must be as sound as Python's own."""

import gc
import subprocess
import sys
import threading
import tracemalloc

import numpy as np
import pytest
from harness import python_environment

from gbomlc._lists import LONG, interpreter, list_of, lists_of

ODD = [0.0, -0.0, np.nan, -np.nan, np.inf, -np.inf, 5e-324, 1.0]


def series(seed, size):
    """Runs of any length, of odd and ordinary numbers."""
    random = np.random.default_rng(seed)
    numbers = np.where(random.random(size) < 0.3, random.choice(ODD, size), random.normal(size=size))
    return np.repeat(numbers, random.choice([1, 1, 1, 2, 3, 40], size))[:size]


def test_this_python_takes_the_fast_way():
    assert interpreter()
    made = list_of(np.full(LONG, 1.5))
    assert made[0] is made[-1]


def test_every_bit_arrives():
    arrays = [series(size, size) for size in (0, 1, LONG - 1, LONG, 300_000, 7, LONG + 1)]
    arrays += [arrays[4][::-3], np.random.default_rng(1).random(200_000), arrays[3].astype(">f8")]
    made = lists_of(arrays)
    assert [type(one) for one in made] == [list] * len(arrays)
    for one, array in zip(made, arrays, strict=True):
        assert {type(number) for number in one} <= {float}
        assert np.array(one, np.float64).tobytes() == array.astype(np.float64).tobytes()


def test_a_float_counts_each_place_that_holds_it():
    array = np.repeat([1.5, 2.5, 3.5], [1, 5, LONG])
    made, usual = list_of(array), array.tolist()
    assert [sys.getrefcount(made[at]) - sys.getrefcount(usual[at]) for at in (0, 1, -1)] == [0, 4, LONG - 1]
    assert sys.getrefcount(made) == sys.getrefcount(usual)


def test_the_lists_can_be_changed_one_by_one():
    array = np.ones(LONG)
    first, second = lists_of([array, array])
    first[0] += 1
    first.extend(second)
    del first[1:LONG]
    gc.collect()
    assert first == [2.0] + [1.0] * LONG
    assert second == array.tolist() == [1.0] * LONG


def test_nothing_stays_behind():
    array = series(1, 200_000)
    list_of(array)
    tracemalloc.start()
    try:
        made = list_of(array)
        held, _ = tracemalloc.get_traced_memory()
        del made
        left, _ = tracemalloc.get_traced_memory()
    finally:
        tracemalloc.stop()
    assert held > array.nbytes
    assert left < held / 100


def test_threads_may_all_make_lists():
    arrays = [np.random.default_rng(seed).random(100_000) for seed in range(4)]
    right = []

    def work(array):
        right.extend(list_of(array) == array.tolist() for _ in range(5))

    threads = [threading.Thread(target=work, args=(array,)) for array in arrays]
    for thread in threads:
        thread.start()
    for thread in threads:
        thread.join()
    assert right == [True] * 20


def python(script, **environment):
    prelude = "import numpy as np; from gbomlc._lists import list_of; array = np.arange(2e6)\n"
    environment = python_environment(**environment)
    done = subprocess.run([sys.executable, "-c", prelude + script], env=environment, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return done.stdout.split()


@pytest.mark.parametrize("allocator", ["debug", "malloc"])
def test_other_allocators_serve_too(allocator):
    script = "made = list_of(array); made.append(0.0); print(made[:-1] == array.tolist()); del made"
    assert python(script, PYTHONMALLOC=allocator) == ["True"]


@pytest.mark.skipif(sys.platform != "linux", reason="it limits the address space")
@pytest.mark.parametrize("allocator", ["pymalloc", "malloc"])
def test_running_out_of_memory_is_an_exception(allocator):
    script = """
import resource
list_of(array[:5000])
size = int(open("/proc/self/statm").read().split()[0]) * resource.getpagesize()
for spare in (4, 40):
    resource.setrlimit(resource.RLIMIT_AS, (size + (spare << 20), resource.RLIM_INFINITY))
    try:
        list_of(array)
    except MemoryError:
        print("refused")
resource.setrlimit(resource.RLIMIT_AS, (resource.RLIM_INFINITY,) * 2)
print(list_of(array) == array.tolist())
"""
    assert python(script, PYTHONMALLOC=allocator, MALLOC_ARENA_MAX="1") == ["refused", "refused", "True"]
