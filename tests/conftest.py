import gc
import os

from hypothesis import HealthCheck, settings

pytest_plugins = [
    "tests.support.browser",
    "tests.support.classroom",
    "tests.support.clients",
    "tests.support.databases",
    "tests.support.servers",
]

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=50,
    suppress_health_check=[HealthCheck.too_slow],
)
settings.load_profile("seeded")

# Idle BLAS threads spin for a tenth of a second in every process that the tests start.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")


def pytest_collection_finish():
    """Walking every loaded library for garbage would take a fifth of the tests' own time."""
    gc.collect()
    gc.freeze()
    gc.set_threshold(20_000)
