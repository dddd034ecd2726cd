"""A loop and a pool that move only when a test moves them, so that no test depends on timing."""

from concurrent.futures import Executor

from edgewave_app.scheduler import Workers


class Pool(Executor):
    def __init__(self):
        self.jobs = []

    def submit(self, job):
        self.jobs.append(job)

    def run(self):
        while self.jobs:
            self.jobs.pop(0)()


class Loop:
    def __init__(self):
        self.callbacks, self.timers = [], []

    def soon(self, callback):
        self.callbacks.append(callback)

    def later(self, seconds, callback):
        self.timers.append(callback)

    def run(self):
        while self.callbacks:
            self.callbacks.pop(0)()

    def let_time_pass(self):
        self.callbacks += self.timers
        self.timers = []
        self.run()


def workers():
    return Workers(Pool(), Pool(), Pool())


def settle(loop, workers):
    pools = workers.quick, workers.slow, workers.background
    while loop.callbacks or loop.timers or any(pool.jobs for pool in pools):
        for pool in pools:
            pool.run()
        loop.let_time_pass()
