"""A loop and a pool that move only when a test moves them, so that no test depends on timing."""

import pickle

from edgewave_app.jobs import outcomes
from edgewave_app.jobs.long_jobs import LongJobs
from edgewave_app.jobs.workers import Workers


class Pool:
    """With `pickles`, jobs and outcomes make the same trip as to a worker process."""

    def __init__(self, pickles=False):
        self.jobs = []
        self._carry = (lambda thing: pickle.loads(pickle.dumps(thing))) if pickles else lambda x: x

    def submit(self, task):
        self.jobs.append(task)

    def replace(self, old, new):
        if old not in self.jobs:
            return False
        place = self.jobs.index(old)
        self.jobs[place : place + 1] = [new] if new else []
        return True

    def run(self):
        while self.jobs:
            task = self.jobs.pop(0)
            task.finish(*self._carry(outcomes.run(self._carry(task.job), task.report)))


class Loop:
    busy, others_at_work = False, 0

    def __init__(self):
        self.callbacks, self.timers, self.closing = [], [], []
        self.long_jobs = LongJobs()

    def soon(self, callback):
        self.callbacks.append(callback)

    def later(self, seconds, callback):
        self.timers.append(callback)

    def on_close(self, callback):
        self.closing.append(callback)

    def run(self):
        while self.callbacks:
            self.callbacks.pop(0)()

    def let_time_pass(self):
        self.callbacks += self.timers
        self.timers = []
        self.run()


def workers():
    quick, slow, background = (Pool(pickles=True) for _ in range(3))
    return Workers(quick, slow, background, background, Pool())


def settle(loop, workers):
    pools = workers.quick, workers.slow, workers.background, workers.local
    while loop.callbacks or loop.timers or any(pool.jobs for pool in pools):
        for pool in pools:
            pool.run()
        loop.let_time_pass()
