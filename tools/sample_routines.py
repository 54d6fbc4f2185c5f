"""The sample brewery's routines, and invented lives for three of its parts."""

import random
from datetime import timedelta

from wrenchtime.core.plan.cells import Reading
from wrenchtime.core.plan.needs_and_links import Needs
from wrenchtime.core.plan.repeat_words import Repeats
from wrenchtime.core.plan.routine_records import Family, Lifetime, MeterReading, Policy, Routine

FILLER, WASHER, CANS = "Bottle filler", "Bottle washer", "Can filler"
LINE, GUARDS, BOWL = "Isolate bottling line", "Open filler guards", "Strip filler bowl"
SEAMER, FORKLIFT = "Open can filler and seamer", "Forklift 2"

# Work, asset, set-up, hours, needs, cost, interval, and days since it was last done.
FIXED = (
    ("Test line emergency stops", "Bottle conveyors", LINE, 1, "Electrician 1", 60, 256, 24),
    ("Check conveyor chain stretch", "Bottle conveyors", LINE, 1, "Mechanic 1", 50, 320, 20),
    ("Inspect palletiser hoist", "Palletiser", LINE, 2, "Mechanic 1", 120, 832, 86),
    ("Grease filler main bearing", FILLER, GUARDS, 1, "Mechanic 1", 70, 256, 23),
    ("Check crowner tolerances", FILLER, GUARDS, 2, "Mechanic 1", 110, 384, 17),
    ("Inspect bowl for pitting", FILLER, BOWL, 2, "Mechanic 1", 130, 1664, 110),
    ("Renew bowl level probe seals", FILLER, BOWL, 1, "Instrument tech 1", 90, 1920, 150),
    ("Clear washer spray bars", WASHER, "Drain bottle washer", 2, "Mechanic 1", 100, 512, 40),
    ("Inspect washer heating coils", WASHER, "Drain bottle washer", 2, "Mechanic 1", 140, 640, 12),
    (
        "Clean pasteuriser strainers",
        "Tunnel pasteuriser",
        "Drain pasteuriser",
        2,
        "Mechanic 1",
        90,
        576,
        59,
    ),
    ("Check seamer clearances", CANS, SEAMER, 2, "Mechanic 1", 100, 160, 10),
    ("Change seamer gearbox oil", CANS, SEAMER, 1, "Mechanic 1", 180, 200, 15),
    (
        "Test wrapper guard switches",
        "Shrink wrapper",
        "Isolate canning line",
        1,
        "Electrician 1",
        50,
        240,
        8,
    ),
    (
        "Insurer's boiler inspection",
        "Steam boiler",
        "Cool and isolate boiler",
        6,
        "Mechanic 2",
        1400,
        8760,
        200,
    ),
    (
        "Overhaul boiler gauge glasses",
        "Steam boiler",
        "Cool and isolate boiler",
        2,
        "Mechanic 1",
        160,
        10080,
        90,
    ),
    ("Run the fire pump", "Water treatment", "", 1, "Mechanic 1", 45, 336, 10),
)
WEARING = (
    (
        ("Renew filling valve seals", FILLER, BOWL, 4, "Mechanic 2", 900, 1000, 60),
        {
            "policy": Policy.AGE,
            "failure_cost": 9000,
            "repair_hours": 14,
            "repair_sd_hours": 6,
            "interruption_cost": 880,
        },
    ),
    (
        ("Renew crowner springs", FILLER, GUARDS, 2, "Mechanic 1", 350, 2400, 130),
        {"policy": Policy.BLOCK, "failure_cost": 4200},
    ),
    (
        ("Renew label sensor", "Labeller", LINE, 1, "Electrician 1", 240, 1500, 70),
        {"policy": Policy.AGE, "failure_cost": 700},
    ),
    (
        ("Overhaul seamer heads", CANS, SEAMER, 6, "Mechanic 2", 2200, 2000, 190),
        {
            "policy": Policy.MINIMAL_REPAIR,
            "life": Family.WEIBULL,
            "shape": 2.6,
            "scale_hours": 900,
            "failure_cost": 650,
        },
    ),
    (
        (
            "Renew tunnel heaters",
            "Shrink wrapper",
            "Isolate canning line",
            3,
            "Electrician 1",
            420,
            1000,
            95,
        ),
        {
            "policy": Policy.MODIFIED_BLOCK,
            "life": Family.GAMMA,
            "mean_life_hours": 2400,
            "life_sd_hours": 800,
            "failure_cost": 2900,
        },
    ),
    (
        ("Prove standby glycol pump", "Ammonia plant", "", 1, "Mechanic 1", 55, 2190, 45),
        {
            "policy": Policy.INSPECTION,
            "life": Family.EXPONENTIAL,
            "mean_life_hours": 20000,
            "failure_cost": 800,
            "undetected_cost": 4,
        },
    ),
    (
        ("Vibration check on compressor 1", "Ammonia plant", "", 1, "Mechanic 1", 70, 1460, 30),
        {
            "policy": Policy.DELAY_TIME,
            "life": Family.EXPONENTIAL,
            "mean_life_hours": 9000,
            "failure_cost": 14000,
            "delay_hours": 1100,
            "defect_cost": 1800,
        },
    ),
)
KEG_HEADS = (
    ("Renew keg filling head seals", "Keg line", "", 1, "Mechanic 1", 90, None, 1),
    {
        "policy": Policy.AGE,
        "life": Family.WEIBULL,
        "mean_life_hours": 22,
        "life_sd_hours": 6,
        "failure_cost": 700,
        "repair_hours": 3,
    },
)


def routines(start):
    def routine(number, row, more):
        work, asset, setup, hours, needs, cost, every, days = row
        return Routine(
            f"PM-{number}", work, asset, setup, hours, Needs().parse(needs, Reading()), bool(setup),
            cost, every, last_done=start - timedelta(days=days), **more,
        )  # fmt: skip

    rows = [*((row, {}) for row in FIXED), *WEARING, KEG_HEADS]
    timed = [routine(number, *row) for number, row in enumerate(rows, 101)]
    return (*timed, *as_plants_write_them(start))


def as_plants_write_them(start):
    def routine(name, work, asset, hours, needs, cost, repeat, days, **more):
        return Routine(
            name, work, asset, "", hours, Needs().parse(needs, Reading()), False, cost,
            repeat=Repeats().parse(repeat, Reading()),
            last_done=start - timedelta(days=days), **more,
        )  # fmt: skip

    generator = "Standby generator"
    # fmt: off
    return (
        routine("PM-201", "Test boiler low-water cut-out", "Steam boiler", 1, "Instrument tech 1",
                40, "Mon, Thu", 4),
        routine("PM-202", "Test fire pump", "Warehouse", 1, "Mechanic 1", 40, "first Monday", 28),
        routine("PM-203", "Quarterly generator check", generator, 2, "Electrician 1", 120,
                "3M", 78),
        routine("PM-204", "Annual generator service", generator, 6, "Electrician 1", 600, "1 year",
                351, replaces=("PM-203",)),
        routine("PM-205", "Service forklift", FORKLIFT, 3, "Mechanic 1", 250, "6M", 56,
                every_hours=500),
    )
    # fmt: on


def readings(start):
    hours = (4120, 4236, 4349, 4470, 4581)
    return tuple(
        MeterReading(FORKLIFT, start - timedelta(weeks=8 - 2 * n), reading)
        for n, reading in enumerate(hours)
    )


def lifetimes():
    dice, rows = random.Random(4), []
    for name, shape, scale, count in (
        ("PM-117", 3.2, 2600, 24),
        ("PM-118", 2.8, 3000, 18),
        ("PM-119", 0.9, 4000, 16),
    ):
        for _ in range(count):
            life, seen = dice.weibullvariate(scale, shape), dice.uniform(0.5, 2.2) * scale
            rows.append(Lifetime(name, round(min(life, seen)) + 1, life <= seen))
    return tuple(rows)
