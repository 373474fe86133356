"""Random sequences of all that a user does to a job never lose work, nor change a bit."""

import os
import random
import signal
from pathlib import Path

import h5py
import numpy as np
import pytest
from program import (
    assert_same_bits,
    checkpoints,
    contents,
    kill,
    load,
    rpswave,
    started,
    stored_config,
    wait_until,
)

SEQUENCES = 2 * int(os.environ.get("RPSWAVE_TEST_SCALE", "1"))
STEPS = 7
TINY = "run --capacity 20 --cells 4 --samples 16 --burn-in 1500 --trajectories 5"
OUTPUT = "job.h5"
SHARDS = ["job.shard-0.h5", "job.shard-1.h5"]
DONE, PAUSED = 0, 5


def files_of(output: str) -> list[Path]:
    found = [Path(output), *checkpoints(output, "*")]
    return [path for path in found if path.exists()]


def saved_work(*outputs: str, part: int = DONE) -> set[tuple]:
    """Each point and realisation, read as docs/architecture.md describes them."""
    work = set()
    for path in (path for output in outputs for path in files_of(output)):
        with h5py.File(path) as file:
            for *point, kind, first, offset, size, _ in file["resume/index"][()].tolist():
                if kind == part == DONE:
                    marks = file["resume/bytes"][offset : offset + size]
                    bits = np.unpackbits(marks, bitorder="little")
                    work |= {(*point, int(number)) for number in np.flatnonzero(bits)}
                elif kind == part:
                    work.add((*point, first))
    return work


def latest_config(output: str) -> list[str]:
    lines = stored_config(files_of(output)[-1]).splitlines()
    return [line for line in lines if not line.startswith(("shard", "[job]")) and line]


def snapshot() -> dict[Path, bytes]:
    return {path: path.read_bytes() for name in (OUTPUT, *SHARDS) for path in files_of(name)}


class User:
    def __init__(self, seed: int):
        self.choices = random.Random(seed)
        self.engine = ["pairs", "lanes"][seed % 2]
        self.values = [0.1]
        self.observables = "spectrum"
        self.count = self.most = self.choices.randint(6, 40)

    def words(self) -> str:
        return (
            f"{TINY} --engine {self.engine} --mu {','.join(map(str, self.values))} "
            f"--observables {self.observables} --realisations {self.count}"
        )

    def interrupt(self, words: str, output: str, gently: bool) -> None:
        before = set(checkpoints(output))
        with started(f"{words} --checkpoint 0.004 -o {output}") as job:
            wait_until(lambda: len(set(checkpoints(output)) - before) > 1 or job.poll() is not None)
            if gently:
                job.send_signal(signal.SIGTERM)
                # A job that is already leaving no longer catches the signal.
                assert job.wait() in (0, 75, -signal.SIGTERM), job.stderr.read()
            else:
                kill(job)

    def run(self) -> None:
        rpswave(f"{self.words()} -o {OUTPUT}")
        assert (load(OUTPUT)["realisations"] >= self.count).all()

    def stop(self) -> None:
        self.count = self.most = self.most + 30
        self.interrupt(self.words(), OUTPUT, gently=True)

    def kill(self) -> None:
        self.count = self.most = self.most + 30
        self.interrupt(self.words(), OUTPUT, gently=False)

    def extend(self) -> None:
        self.count = self.most = self.most + self.choices.randint(1, 20)
        self.run()

    def ask_for_less(self) -> None:
        self.count = self.choices.randint(1, self.count)
        before = saved_work(OUTPUT)
        self.run()
        for *point, number in saved_work(OUTPUT) - before:
            earlier = [item[-1] for item in before if list(item[:-1]) == point]
            assert number < max([self.count, *earlier]), "nobody asked for it"

    def add_value(self) -> None:
        self.values.append(round(self.values[-1] + 0.1, 1))
        self.run()

    def add_observable(self) -> None:
        self.observables = "spectrum,series"
        self.run()

    def shard(self) -> None:
        for index, name in enumerate(SHARDS):
            words = f"{self.words()} --shard {index}/2"
            fate = self.choices.choice(["run", "run", "run", "stop", "kill", "never start"])
            if fate == "run":
                rpswave(f"{words} -o {name}")
            elif fate != "never start":
                self.interrupt(words, name, gently=fate == "stop")
        self.merge()

    def merge(self) -> None:
        present = [name for name in SHARDS if files_of(name)]
        if not present:
            return
        before = snapshot()
        done = rpswave(f"merge --overwrite -o {OUTPUT}", *present, status=None)
        if done.returncode in (0, 75):
            assert saved_work(OUTPUT) == saved_work(*present)
            return
        assert (done.returncode, snapshot()) == (2, before), done.stderr
        if "unfinished job" in done.stderr:
            assert checkpoints(OUTPUT, "*")
        elif "does not match" in done.stderr:
            assert latest_config(SHARDS[0]) != latest_config(SHARDS[1])
        elif "has the observable series" in done.stderr:
            assert "series" in stored_config(OUTPUT)
            assert "series" not in "".join(latest_config(present[0]))
        elif "series_realisations would fall" in done.stderr:
            had = int(done.stderr.split("would fall from ")[1].split()[0])
            assert had in load(OUTPUT)["series_realisations"]
        else:
            assert "that the shards lack" in done.stderr
            begun = saved_work(OUTPUT, part=PAUSED) - saved_work(*present, part=PAUSED)
            assert (saved_work(OUTPUT) | begun) - saved_work(*present)


ACTS = ["run", "stop", "kill", "extend", "ask_for_less", "add_value", "add_observable"]
ACTS += ["shard", "shard", "merge"]


@pytest.mark.parametrize("seed", range(SEQUENCES))
def test_any_sequence_ends_as_one_direct_run(seed):
    user = User(seed)
    for act in user.choices.choices(ACTS, k=STEPS):
        print(act, user.words())
        before = {name: saved_work(name) for name in (OUTPUT, *SHARDS)}
        getattr(user, act)()
        for name, work in before.items():
            assert work <= saved_work(name)
    user.count = user.most
    user.run()
    rpswave(f"{user.words()} -o direct.h5")
    if user.observables == "spectrum":
        assert_same_bits("direct.h5", OUTPUT)
    else:
        # An observable that came late lacks the earlier realisations.
        direct, found = load("direct.h5"), load(OUTPUT)
        for name in ("realisations", "events", "power", "power_error", "trajectory"):
            assert contents(direct[name]) == contents(found[name]), name
