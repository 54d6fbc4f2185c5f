"""What a study should say when its evidence is thin."""

from wrenchtime.core import wording
from wrenchtime.core.methods.life.maximum_likelihood import FEW_FAILURES, Sample


def caution(name: str, sample: Sample) -> list[str]:
    count = len(sample.failures)
    few = f"{name} has only {wording.counted(count, 'failure')}, so its life is a rough guess."
    return [few] * (count < FEW_FAILURES)
