from wrenchtime.core import import_list


def test_work_in_progress_with_nothing_left_is_asked_about(tmp_path):
    rows = "A,Fix,In progress,13,0\nB,Fit,In progress,8,2\nC,Oil,Open,2,0\n"
    (path := tmp_path / "list.csv").write_text(
        f"Order,Description,Status,Work,Remaining Work\n{rows}"
    )
    told = 'In progress, with 0 under "Remaining Work": 1 job.'
    assert any(doubt.startswith(told) for doubt in import_list(path).doubts)
