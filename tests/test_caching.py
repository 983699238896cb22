import threading
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass

from ordc.caching import cached_property


@dataclass(frozen=True)
class Meeting:
    barrier: threading.Barrier

    @cached_property
    def place(self):
        return [self.barrier.wait(timeout=10)]


def test_two_instances_compute_at_once_and_each_keeps_its_value():
    barrier = threading.Barrier(2)
    meetings = [Meeting(barrier), Meeting(barrier)]
    with ThreadPoolExecutor(2) as threads:
        places = list(threads.map(lambda meeting: meeting.place, meetings))
    assert sorted(places) == [[0], [1]]
    assert all(meeting.place is place for meeting, place in zip(meetings, places, strict=True))
