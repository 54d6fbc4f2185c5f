from wrenchtime.gui.application import report_unexpected, switch_interval_seconds
from wrenchtime.gui.worker import Worker


def exhaust(_):
    return bytearray(2**62)


def test_threads_on_windows_wait_at_least_a_whole_millisecond():
    # CPython keeps whole microseconds, and on Windows divides them by 1,000.
    assert int(switch_interval_seconds("win32") * 1e6) // 1000 == 1


def test_work_that_runs_out_of_memory_is_refused_in_words(hands, window):
    window.solver.worker.start(exhaust)
    hands.wait_for(window.solver.worker)
    assert "not enough memory" in window.banner.message.text()


def test_lack_of_memory_is_said_even_where_no_refusal_is_expected(hands, window, qtbot):
    with qtbot.captureExceptions() as raised:
        (worker := Worker(window)).start(exhaust)
        hands.wait_for(worker)
    report_unexpected(window, raised[0][1])
    assert "not enough memory" in window.banner.message.text()
