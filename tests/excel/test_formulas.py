import pytest

from wrenchtime.core.excel.cell_shifts import ColumnShift, RowShift, shifted
from wrenchtime.core.excel.formulas import filled, tokens


@pytest.mark.parametrize(
    ("before", "after"),
    [
        ("A2+A3+$A$4", "A2+#REF!+$A$3"),
        ("SUM(A3:B9,3:9,A:A)", "SUM(A3:B10,3:10,A:A)"),
        ("LOG10(A4)+Other!A4+'My A4'!A4+'jobs'!A4", "LOG10(A3)+Other!A4+'My A4'!A4+'jobs'!A3"),
        ('"A4"&T1[A4]&[1]Jobs!A4', '"A4"&T1[A4]&[1]Jobs!A4'),
        ('"say ""A4"""&A4', '"say ""A4"""&A3'),
        ("SUM(A4:INDEX(A:A,4))", "SUM(A3:INDEX(A:A,4))"),
        ("IF( A4,\n  1E4, A4 A4 )", "IF( A3,\n  1E4, A3 A3 )"),
        ("T[[#This Row],[Odd '] A4]]+A4#", "T[[#This Row],[Odd '] A4]]+A3#"),
        ("Jan:Jobs!A4+Rate_A4+A4.x+ZZZ4+'It''s'!A4", "Jan:Jobs!A4+Rate_A4+A4.x+ZZZ4+'It''s'!A4"),
        ("Jobs!A3+Jobs!A4:Jobs!A5", "Jobs!#REF!+Jobs!A3:A4"),
        ("SUM(A2:A1048576)", "SUM(A2:A1048576)"),
    ],
)
def test_references_follow_rows_as_in_excel(before, after):
    shift = RowShift(deleted=[3], inserted_after=[5, 5])
    assert shifted(before, shift, "Jobs", is_home=True) == after
    assert "".join(token.text for token in tokens(before)) == before


def test_references_follow_columns():
    formula = "B1+$C$1+SUM(A:C,B2:D2,4:4)+Other!C1"
    moved = shifted(formula, ColumnShift(at=2, count=2), "Jobs", is_home=True)
    assert moved == "B1+$E$1+SUM(A:E,B2:F2,4:4)+Other!C1"


def test_filling_moves_what_is_relative():
    assert filled("A1+$A1+A$1+Other!A1:B2+A:A+1:1", 2, 1) == "B3+$A3+B$1+Other!B3:C4+B:B+3:3"
    assert filled("A1+A2", -1) == "#REF!+A1"


def test_with_one_record_a_range_along_its_row_does_not_grow():
    shift = RowShift(inserted_after=[2], before=range(2, 3), after=range(2, 4), band=frozenset({1}))
    assert shifted("SUM(B2:D2)+SUM(B2:B2)+B2", shift, "Jobs", is_home=True) == (
        "SUM(B2:D2)+SUM(B2:B3)+B2"
    )
