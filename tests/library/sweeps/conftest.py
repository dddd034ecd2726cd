import logging

import dask
import pytest
from distributed import LocalCluster


@pytest.fixture(scope="package")
def cluster():
    """Real worker processes, on loopback only. A task that kills one is given up at once."""
    with (
        dask.config.set({"distributed.scheduler.allowed-failures": 0}),
        LocalCluster(
            n_workers=2,
            threads_per_worker=1,
            host="127.0.0.1",
            dashboard_address="127.0.0.1:0",
            silence_logs=logging.CRITICAL,
        ) as started,
    ):
        yield started
