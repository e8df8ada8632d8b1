"""Sharing jobs between processes."""

import os
import time

import pytest

import loftsman
from loftsman.core.errors import InputError, LoftsmanError
from loftsman.pipeline.parallel import run_jobs


def meet(folder, job):
    """Waits for the other job, so neither can finish unless they are in different processes."""
    (folder / job).touch()
    while len(list(folder.iterdir())) < 2:
        time.sleep(0.01)
    if job == "refuse":
        raise InputError("Refused.")
    if job == "die":
        os._exit(1)
    return os.getpid()


def test_the_first_job_is_done_here_and_the_last_by_a_helper(tmp_path):
    started = []
    done = run_jobs(meet, tmp_path, ["first", "last"], 2, started.append)
    assert done["first"] == os.getpid() != done["last"]
    assert sorted(started) == list(done)


@pytest.mark.parametrize(
    ("job", "error", "words"), [("refuse", InputError, "Refused"), ("die", LoftsmanError, "died")]
)
def test_a_helpers_failure_is_raised_here(job, error, words, tmp_path):
    with pytest.raises(error, match=words):
        run_jobs(meet, tmp_path, ["first", job], 2, print)


def test_two_processes_write_the_same_bytes_as_one(box_design):
    boat = loftsman.load(box_design)
    alone, shared = (loftsman.build(boat, f"by-{n}", processes=n) for n in (1, 2))
    assert alone.files == shared.files
    for name in alone.files:
        assert (alone.folder / name).read_bytes() == (shared.folder / name).read_bytes(), name
