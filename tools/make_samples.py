"""Write the sample workbooks again: python tools/make_samples.py"""

from sample_shutdown import shutdown
from sample_week import week

from wrenchtime.core.excel.plan_writer import workbook_of
from wrenchtime.samples import sample_path

if __name__ == "__main__":
    for name, plan in (("week", week()), ("shutdown", shutdown())):
        sample_path(name).write_bytes(workbook_of(plan).content)
