import threading

import pytest

from csd_games.support.deadline import Deadline, OutOfTime


def test_waiting_gives_the_result_or_the_error_of_a_call():
    assert Deadline().wait_for(lambda: 7) == 7
    with pytest.raises(ZeroDivisionError):
        Deadline().wait_for(lambda: 1 / 0)


def test_a_call_that_outlasts_the_deadline_is_left_behind():
    release = threading.Event()
    try:
        with pytest.raises(OutOfTime):
            Deadline(0.01).wait_for(release.wait)
    finally:
        release.set()
