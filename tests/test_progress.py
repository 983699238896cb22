from concurrent.futures import ThreadPoolExecutor

from ordc import progress


def test_a_loop_reports_the_share_that_it_has_finished():
    heard = []
    with progress.listening(lambda *report: heard.append(report)):
        assert list(progress.tracked("Adding", "ab")) == ["a", "b"]
    assert heard == [("Adding", 0), ("Adding", 0.5), ("Adding", 1)]


def test_a_listener_hears_only_its_own_thread_and_block():
    heard = []
    with progress.listening(lambda *report: heard.append(report)), ThreadPoolExecutor(1) as other:
        other.submit(progress.report, "Another visitor's").result()
        with progress.listening(None):
            progress.report("Silenced")
        progress.report("Mine")
    progress.report("Too late")
    assert heard == [("Mine", None)]
