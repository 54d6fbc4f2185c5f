"""The sample shutdown: an invented power boiler's yearly outage."""

from datetime import datetime, time, timedelta

from wrenchtime.core.plan.assumed_costs import BUILT_IN_PRIORITIES
from wrenchtime.core.plan.cells import Reading
from wrenchtime.core.plan.needs_and_links import Links, Needs
from wrenchtime.core.plan.people_records import Person
from wrenchtime.core.plan.plan import Plan
from wrenchtime.core.plan.records import Crew, CrewKind, Job, JobType, Objective, Period, Settings

START = datetime(2027, 5, 3, 6)

# Id | asset | work | hours | needs | after
WORK = """
100|Boiler|Fires out|0||
110|Boiler|Isolate fuel, steam and power|4|Fitter 2; Electrician 2|100
120|Boiler|Drain and vent|4|Fitter 2|110 FS+12
130|Boiler|Open manways and test the air|3|Fitter 4|120
200|Furnace|Wash down furnace walls|8|Fitter 3|130
210|Furnace|Erect furnace scaffold|16|Scaffolder 4|200
220|Furnace|Measure wall tube thickness|12|Inspector 2|210
230|Furnace|Cut out thin wall panels|10|Welder 2; Fitter 2|220 SS+6
240|Furnace|Lift in new wall panels|6|Fitter 3; Crane 1|230
250|Furnace|Weld wall panels|20|Welder 3|240
260|Furnace|Radiograph panel welds|6|Inspector 2|250 FF+4
270|Furnace|Repair burner throat refractory|14|Fitter 2|210
280|Furnace|Strike furnace scaffold|10|Scaffolder 4|260; 270 FS+24; 440; 250
300|Steam drum|Remove drum internals|8|Fitter 2|130
310|Steam drum|Crack test drum and nozzles|8|Inspector 1|300
320|Steam drum|Insurer's internal inspection|3|Inspector 1|310
330|Steam drum|Refit internals and close drum|10|Fitter 2|320
340|Steam drum|Lift off safety valves|3|Fitter 2; Crane 1|120
350|Steam drum|Overhaul and bench test safety valves|16|Fitter 1|340
360|Steam drum|Refit safety valves|4|Fitter 2; Crane 1|350; 900
370|Steam drum|Renew level gauges and probes|8|Electrician 1; Fitter 1|120
400|Burners|Disconnect burner controls|4|Electrician 2|110
410|Burners|Withdraw burners|6|Fitter 3; Crane 1|400; 130
420|Burners|Renew nozzles and swirlers|14|Fitter 2|410
440|Burners|Refit and align burners|8|Fitter 3; Crane 1|420; 210
450|Burners|Reconnect and loop check burners|10|Electrician 2|440
500|Superheater|Erect superheater scaffold|8|Scaffolder 3|130
510|Superheater|Inspect tubes and hangers|8|Inspector 1|500
520|Superheater|Replace erosion shields|12|Welder 2|510
530|Superheater|Overhaul sootblowers|18|Fitter 2|120
540|Superheater|Strike superheater scaffold|5|Scaffolder 3|520
600|Economiser|Strip economiser lagging|6|Scaffolder 2|120
610|Economiser|Inspect bends and headers|6|Inspector 1|600; 130
620|Economiser|Replace eroded bends|14|Welder 2; Fitter 1|610
630|Economiser|Restore lagging|8|Scaffolder 2|900
700|ID fan|Uncouple and lift fan motor|4|Electrician 1; Fitter 2; Crane 1|110
710|ID fan|Clean motor and change bearings|16|Electrician 2|700
720|ID fan|Hard-face impeller blades|12|Welder 1|700
730|ID fan|Replace fan bearings|10|Fitter 2|720
740|ID fan|Refit motor and align|6|Electrician 1; Fitter 2; Crane 1|710; 730
750|ID fan|Balance and test run|4|Fitter 1; Inspector 1|740
800|Feed system|Overhaul feed control valve|10|Fitter 2|120
810|Feed system|Change feed pump cartridge|12|Fitter 3; Crane 1|120
820|Feed system|Replace blowdown pipework|10|Welder 1; Fitter 1|120
830|Precipitator|Wash precipitator plates|8|Fitter 2|130
840|Precipitator|Replace broken electrodes|12|Electrician 2|830
850|Precipitator|Renew duct expansion joint|8|Welder 1; Fitter 2; Crane 1|830
860|Switchroom|Service boiler switchboard|14|Electrician 2|110
900|Boiler|Hydrostatic test|8|Fitter 3; Inspector 1|250; 260; 330; 370; 520; 620; 800; 820
910|Boiler|Close manways|4|Fitter 4|280; 540; 840; 850; 900; 530
920|Boiler|Remove isolations|4|Fitter 2; Electrician 2|910; 360; 450; 750; 810; 860
930|Boiler|Prove trips and interlocks|6|Electrician 2|920
990|Boiler|Ready to fire|0||930; 630
"""


def shutdown():
    rows = [line.split("|") for line in WORK.strip().splitlines()]
    jobs = [
        Job(
            name=name,
            description=work,
            type=JobType.PREVENTIVE,
            asset=asset,
            duration_hours=float(hours),
            needs=Needs().parse(needs, Reading()),
            after=Links().parse(after, Reading()),
            duration_sd_hours=float(hours) / 5 or None,
        )
        for name, asset, work, hours, needs, after in rows
    ]
    sizes = {
        "Fitter": (8, 6),
        "Welder": (3, 3),
        "Electrician": (3, 2),
        "Scaffolder": (4, 4),
    }
    crews = [
        Crew(name, shift, size, 55)
        for name, both in sizes.items()
        for shift, size in zip(("Earlies", "Lates"), both, strict=True)
    ]
    return Plan(
        Settings(
            start=START,
            end=START + timedelta(days=16),
            step_minutes=60,
            objective=Objective.FINISH,
            plant="Sample boiler shutdown (invented data)",
            currency="EUR",
            whole_days=True,
        ),
        jobs=tuple(jobs),
        crews=(*crews, Crew("Crane", "Earlies", 1, 140, kind=CrewKind.EQUIPMENT)),
        people=tuple(
            Person(name, ("Inspector",), shift, 55)
            for shift, names in (("Earlies", ("Ines", "Tomas")), ("Lates", ("Yusuf", "Wen")))
            for name in names
        ),
        timetables=(
            Period("Earlies", start=time(6), end=time(14)),
            Period("Lates", start=time(14), end=time(22)),
        ),
        priorities=BUILT_IN_PRIORITIES,
    )
