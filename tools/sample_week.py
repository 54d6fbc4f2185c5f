"""The sample week: an invented brewery's backlog."""

import random
from datetime import date, datetime, time, timedelta

from sample_routines import lifetimes, readings, routines
from sample_team import CREWS, PEOPLE, SHIFTS, WEEKDAYS

from wrenchtime.core.plan.assumed_costs import BUILT_IN_PRIORITIES
from wrenchtime.core.plan.breakdown_records import Breakdown, Defect, Stop
from wrenchtime.core.plan.cells import Reading
from wrenchtime.core.plan.needs_and_links import Link, Need, Needs
from wrenchtime.core.plan.plan import Plan
from wrenchtime.core.plan.records import (
    Absence,
    Asset,
    Job,
    JobType,
    Period,
    Scenario,
    Settings,
    Status,
)
from wrenchtime.core.plan.routine_records import CostHolds
from wrenchtime.core.plan.setup_records import Setup

START = datetime(2027, 3, 1)
TRADES = {
    "M": "Mechanic",
    "E": "Electrician",
    "I": "Instrument tech",
    "W": "Welder",
    "L": "Scissor lift",
}

# Under each asset: p(reventive) or c(orrective), priority, hours, needs, then the work.
# "!" stops the asset and needs its set-up; ">" follows the job above.
BACKLOG = """
Bottle washer | Drain bottle washer
c 2 6 M2 ! Replace worn carrier chain links
p 3 4 M2 ! Descale and align spray nozzles
c 3 5 W1,M1 ! Weld crack in caustic bath baffle
p 3 2 I1 ! Calibrate caustic conductivity probe
p 4 3 M1 ! Inspect label extractor belt
c 3 3 M2 Repack caustic pump gland
p 4 1 E1 Thermal scan of main drive panel
c 4 2 E1 Replace infeed jam sensor
p 4 2 M1 Change main gearbox oil
Bottle filler | Open filler guards
p 2 8 M2 ! Overhaul filling valves 1-24
p 3 8 M2 ! Overhaul filling valves 25-48
c 1 3 M2 ! Replace leaking rotary distributor seal
p 3 2 I1 ! Calibrate bowl level transmitter
c 2 2 E1 ! Replace guard door interlock
p 3 4 M1 ! Change crowner throats and springs
p 4 2 M1 ! Check star wheel timing
c 3 2 I1 Trace drift on CO2 pressure loop
p 4 3 M2 Service vacuum pump
p 4 1 E1 Back up PLC and drive settings
Tunnel pasteuriser | Drain pasteuriser
p 3 6 M2 ! Clean spray decks, zones 3-5
c 2 4 W1,M1 ! Patch leak in zone 4 tank
p 2 3 I1 ! Calibrate zone temperature sensors
c 3 6 M3 ! Replace worn belt modules
c 3 4 M2 Remove zone 2 circulation pump
c 3 6 M1 > Rebuild zone 2 pump in workshop
c 3 3 M2,E1 > Refit and align zone 2 pump
p 4 2 I1 Stroke test steam control valves
p 5 3 M1 Renew inspection hatch seals
Labeller | Isolate bottling line
c 2 3 M1 ! Replace glue roller and scraper
p 3 2 M1 ! Renew gripper cylinder pads
p 3 1 E1 ! Check bottle plate servo encoders
c 4 2 E1 Replace glue heater thermostat
p 4 2 I1 Service date coder print head
p 4 1 I1 Verify label inspection camera
Palletiser | Isolate bottling line
p 2 3 M2,L1 ! Inspect hoist chains and fall arrest
c 3 4 M2 ! Replace layer pusher bearings
p 2 1 E1 ! Test light curtains
c 3 3 E2,L1 ! Renew hoist trailing cable
c 4 2 W1 Repair bent pallet magazine guide
p 4 2 M1 Grease and tension pallet conveyors
c 5 2 E1 Replace cracked operator panel cover
Can filler | Open can filler and seamer
p 2 6 M2 ! Change seaming rolls and chucks
p 2 2 M1 > Tear down seams and set clearances
c 2 4 M2 ! Replace lift cylinder on head 17
p 3 2 I1 ! Calibrate fill flow meters
p 3 3 M1 ! Renew valve tulip seals
c 3 2 E1 ! Replace lid feed sensor
p 4 2 M1 Change seamer oil and filter
p 3 1 I1 Verify fill level inspector
Shrink wrapper | Isolate canning line
c 2 3 E2 ! Replace failed tunnel heater bank
p 3 2 M1 ! Change film knife
c 3 4 M2 ! Replace tunnel mesh belt
p 4 1 E1 Check heater contactors
c 4 2 M1 Cure air leak on film brake
Keg line | Isolate keg line
p 3 4 M2 ! Reseal washing heads
c 2 3 M1,E1 ! Replace keg turner gearmotor
p 3 2 I1 ! Calibrate keg fill meters
c 4 3 W1 Weld roller conveyor frame
p 4 1 I1 Check keg weigher with test weights
c 4 2 E1 Replace outfeed emergency stop
Malt mill | Isolate brewhouse
p 3 4 M2 ! Set roll gap and check fluting
p 2 2 E1 ! Test explosion vent switches
c 3 3 M2,L1 ! Replace elevator buckets
p 4 1 M1 Clean magnet and destoner
c 4 3 W1,L1 Patch worn grist chute
Lauter tun | Lauter tun entry permit
p 3 5 M2 ! Inspect rake knives and false bottom
c 3 4 W1,M1 ! Reweld rake arm bracket
p 3 2 I1 ! Calibrate bed pressure cells
c 3 4 M2 ! Reseal spent grain door
p 4 2 M1 Sample rake gearbox oil
c 4 3 E1 Trace rake drive overcurrent trips
Wort kettle | Isolate brewhouse
p 3 6 M2 ! Open and clean external boiler
c 2 2 I1 ! Replace boil-over probe
p 4 2 M1 Survey steam traps
c 3 4 M2 Replace wort pump mechanical seal
c 5 4 W1,L1 Repair cladding on vapour stack
Steam boiler | Cool and isolate boiler
p 1 4 M1,I1 ! Statutory test of safety valves
p 2 3 I1 ! Prove low-water cut-outs
c 3 4 M2 ! Replace passing blowdown valve
p 3 4 M1,E1 ! Service burner and flame scanner
p 3 2 I1 Flue gas analysis and trim
c 3 5 M2 Replace feed pump 2 bearings
c 4 4 W1,M1 Renew corroded condensate line
p 4 1 M1 Check softener regeneration
Ammonia plant | Pump down compressor 2
p 2 8 M2 ! Compressor 2: 8,000-hour service
p 3 2 E1 ! Insulation test compressor 2 motor
c 2 3 M2 ! Replace weeping shaft seal
p 1 2 I1 Calibrate ammonia detectors
p 3 6 M2,L1 Clean evaporative condenser
c 3 3 E1,L1 Replace condenser fan isolator
p 4 2 M1 Vibration survey of compressors
c 4 4 W1 Renew glycol pipe supports
Air compressors |
p 3 3 M1 Change separator and oil filter
p 4 4 M1 Ultrasonic leak survey
c 3 2 E1 Replace dryer fan motor
p 4 1 I1 Check dew point sensor
c 4 2 M1 Replace blocked condensate drain
CIP station | Isolate brewhouse
p 3 6 M2 ! Reseal mixproof valves
p 3 2 I1 Calibrate acid dosing
c 2 3 M1,E1 Replace return pump motor
c 4 3 W1 Repair bund grating
p 4 2 I1 Loop check tank level switches
Fermenters |
p 3 4 M1,L1 Test vacuum relief valves, tanks 1-8
p 3 4 M1,L1 Test vacuum relief valves, tanks 9-16
c 2 2 I1 Replace temperature probe, tank 11
c 3 3 I1 Free sticking glycol valve, tank 6
c 4 5 W1,M1 Fit new sample valve, tank 3
p 4 3 I1 Calibrate top pressure transmitters
c 3 3 E1 Rewire flooded valve box
Beer centrifuge | Isolate brewhouse
p 2 4 M2 ! Strip bowl
p 2 5 M1 > Clean disc stack and renew seals
p 2 4 M2 > Rebuild bowl and test run
p 4 1 I1 Check turbidity meter
Effluent plant |
c 2 5 M2,E1 Lift and clear sump pump
p 3 2 I1 Calibrate outfall pH and flow
p 4 3 M1 Change blower belts and oil
c 4 6 W1,M1 Replace corroded handrail
c 3 4 E2 Renew aerator supply cable
p 4 3 M2 Inspect rotary screen
Substation |
p 3 3 E2 Thermal survey of switchboards
p 3 2 E1 Test standby generator on load
p 4 4 E2 Trip test outgoing breakers
c 3 3 E2 Replace failed capacitor stage
p 4 2 E1 Discharge test UPS batteries
p 4 1 E1 Sample transformer oil
Water treatment |
p 3 3 M1 Change reverse osmosis prefilters
p 3 2 I1 Calibrate chlorine dioxide analyser
c 3 2 E1 Replace UV lamp ballast
c 4 2 M1 Replace dosing pump diaphragm
p 4 1 I1 Verify borehole flow meter
CO2 recovery |
p 3 2 M1 Change dryer desiccant
p 2 1 I1 Bump test cellar CO2 alarms
c 3 2 E1 Replace foam trap level switch
p 4 1 E1 Check liquefier heater currents
c 4 2 W1 Reweld scrubber drain stub
Yeast plant |
p 3 1 I1 Calibrate dissolved oxygen probe
c 4 2 M1 Replace agitator lip seal
p 5 1 E1 Replace panel cooling filters
c 5 2 E1 Repair sight glass lamps
Warehouse |
c 4 8 E2,L1 Replace high-bay lights, aisles 3-5
p 3 4 E1 Test emergency lighting
c 3 4 M2 Repair dock leveller 2 hydraulics
c 4 6 W1 Replace damaged rack guards
p 4 3 M1,L1 Service roller doors
c 5 6 E2 Install forklift charger socket
c 5 8 W1,M1 Fabricate hose station brackets
Bottle conveyors | Isolate bottling line
c 3 6 M2 ! Replace slat chain, filler outfeed
c 4 4 M2 ! Renew wear strips on accumulation table
c 3 2 E1 ! Swap noisy drive on conveyor 14
p 4 2 M1 Clear blocked lubrication nozzles
p 5 3 E1 Tidy and label field cabling
c 5 4 W1 Extend drip trays over walkway
"""

_MECHANIC, _ELECTRICIAN = (Need("Mechanic"),), (Need("Electrician"),)
# Name, parent, cost, stays up, hours to put up and to take down, who, and what it isolates.
SETUPS = (
    Setup("Isolate bottling line", "", 260, 16, 1, 1, _ELECTRICIAN),
    Setup(
        "Drain bottle washer", "Isolate bottling line", 680, 16, 2, 1, _MECHANIC, "Bottle washer"
    ),
    Setup("Open filler guards", "Isolate bottling line", 320, 2, 1, 1, _MECHANIC, "Bottle filler"),
    Setup("Strip filler bowl", "Open filler guards", 450, 0, 1, 1, _MECHANIC),
    Setup(
        "Drain pasteuriser", "Isolate bottling line", 540, 16, 1, 1, _MECHANIC, "Tunnel pasteuriser"
    ),
    Setup("Isolate canning line", "", 220, 1, 1, 1, _ELECTRICIAN),
    Setup("Open can filler and seamer", "Isolate canning line", 380, 0, 1, 1, _MECHANIC),
    Setup("Isolate keg line", cost=120),
    Setup("Isolate brewhouse", "", 240, 2, 1, 1, _ELECTRICIAN),
    Setup("Lauter tun entry permit", "Isolate brewhouse", 420, 0, 1),
    Setup("Cool and isolate boiler", "", 900, 4, 3, 1, _MECHANIC, "Steam boiler"),
    Setup("Pump down compressor 2", "", 480, 16, 2, 1, _MECHANIC),
)
ASSETS = (
    *(Asset(name, "Bottling", 140, 64) for name in ("Bottle washer", "Tunnel pasteuriser")),
    Asset("Bottle filler", "Bottling", 220, 64),
    *(Asset(name, "Bottling", 90, 64) for name in ("Labeller", "Palletiser", "Bottle conveyors")),
    Asset("Can filler", "Canning", 180, 40),
    Asset("Shrink wrapper", "Canning", 80, 40),
    Asset("Keg line", "Days", 40, 40),
    *(Asset(name, "Brewing", 70, 96) for name in ("Malt mill", "Lauter tun", "Wort kettle")),
    *(Asset(name, "Brewing", 45, 96) for name in ("CIP station", "Beer centrifuge")),
    Asset("Steam boiler", "Brewing", 160),
    Asset("Ammonia plant", "", 25),
)
TIMETABLES = (
    *SHIFTS,
    Period("Bottling", frozenset({0, 1, 3, 4}), time(6), time(22)),
    Period("Canning", WEEKDAYS, time(7), time(15)),
    Period("Brewing", frozenset(range(4))),
    *(
        Period(name, first_day=date(2027, 3, 26), last_day=date(2027, 3, 29), open=False)
        for name in ("Days", "Lates", "Saturday")
    ),
)
EMERGENCIES = tuple(
    Job(
        name,
        work,
        JobType.EMERGENCY,
        asset,
        duration_hours=hours,
        needs=(Need("Electrician", 2),),
        priority=1,
        waiting_cost=cost,
        release=START,
    )
    for name, work, asset, hours, cost in (
        ("EM-31", "Restore tripped cellar feeder", "Substation", 3, 210),
        ("EM-32", "Replace burnt-out sump pump starter", "Effluent plant", 1, 120),
        ("EM-33", "Dock door 4 stuck open", "Warehouse", 2, 40),
    )
)
KEG_RUNS = tuple(
    Job(
        f"RUN-{number}",
        f"Fill kegs: {beer}",
        JobType.PRODUCTION,
        "Keg line",
        duration_hours=hours,
        timetable="Days",
        due=START + timedelta(days=4, hours=15),
        waiting_cost=0,
        late_cost=150,
        deferral_cost=3000,
    )
    for number, (beer, hours) in enumerate(
        (("lager", 7), ("pils", 6), ("stout", 4), ("wheat", 3), ("pale ale", 3), ("cider", 2)), 1
    )
)


def needs_of(codes):
    text = "; ".join(f"{TRADES[code[0]]} {code[1:]}" for code in codes.split(","))
    return Needs().parse(text, Reading())


def _jobs():
    dice, jobs, asset, setup = random.Random(7), [], "", ""
    for line in BACKLOG.strip().splitlines():
        if "|" in line:
            asset, setup = (part.strip() for part in line.split("|"))
            continue
        kind, priority, hours, needs, work = line.split(maxsplit=4)
        rank, follows = int(priority), work.startswith(">")
        stops = work.startswith("!") or (follows and jobs[-1].stops_asset)
        days_to_due = dice.randint(
            *{1: (2, 3), 2: (3, 6), 3: (5, 14), 4: (9, 28), 5: (28, 60)}[rank]
        )
        due = jobs[-1].due if follows else START + timedelta(days=days_to_due, hours=6)
        jobs.append(
            Job(
                name=f"WO-{4100 + 3 * len(jobs) + dice.randrange(3)}",
                description=work.lstrip("!> "),
                type=JobType.PREVENTIVE if kind == "p" else JobType.CORRECTIVE,
                asset=asset,
                setup=("Strip filler bowl" if "filling valves" in work else setup) if stops else "",
                duration_hours=float(hours),
                needs=needs_of(needs),
                can_pause=float(hours) > 3,
                stops_asset=stops,
                due=due,
                deadline=START + timedelta(days=4, hours=22) if rank == 1 and kind == "p" else None,
                after=(Link(jobs[-1].name),) if follows else (),
                priority=rank,
                lead_hours=48 if kind == "c" and rank > 1 and dice.random() < 0.12 else None,
                duration_sd_hours=round(float(hours) * (0.3 if kind == "c" else 0.15), 2)
                if float(hours) > 3
                else None,
                status=Status.WAITING
                if work.startswith(("Install", "Renew aerator"))
                else Status.READY,
            )
        )
    return (*jobs, *EMERGENCIES, *KEG_RUNS)


def week():
    return Plan(
        Settings(
            start=START,
            end=START + timedelta(weeks=1),
            step_minutes=60,
            plant="Sample brewery (invented data)",
            currency="EUR",
            whole_days=True,
            setups_take_time=True,
            cost_holds=CostHolds.PARTS,
        ),
        jobs=_jobs(),
        crews=CREWS,
        people=PEOPLE,
        absences=(
            Absence("", START + timedelta(days=1), START + timedelta(days=3), person="Dara"),
        ),
        timetables=TIMETABLES,
        assets=ASSETS,
        setups=SETUPS,
        priorities=BUILT_IN_PRIORITIES,
        breakdowns=(
            Breakdown("Mechanic", 9, 2, None, 260),
            Breakdown("Mechanic", 1, 7, 3, 900),
            Breakdown("Electrician", 7, 1.2, 0.8, 320),
        ),
        defects=(
            Defect("Steam boiler", 8, 168, 0.05, 12, needs=needs_of("M1,W1")),
            Defect("Steam boiler", 8, 720, 0.2, 14, 48, needs_of("M2")),
            Defect("Steam boiler", 3, 336, 0.3, 4, needs=needs_of("M1,I1")),
            Defect("Ammonia plant", 6, 504, 0.15, 10, 72, needs_of("M2")),
        ),
        stops=(
            Stop("Steam boiler", usable_hours=8, gap_hours=72, roster=needs_of("M3,I1")),
            Stop("Steam boiler", "One more 8-hour stop a month", 8, 0.23),
            Stop("Steam boiler", "Brewing in two shifts", timetable="Bottling"),
            Stop("Ammonia plant", "", 8, 0.23, usable_percent=90, roster=needs_of("M2")),
            Stop("Ammonia plant", "One more 8-hour stop a month", 8, 0.23),
        ),
        routines=routines(START),
        lifetimes=lifetimes(),
        readings=readings(START),
        scenarios=(
            Scenario("One more mechanic", "Mechanic", "Days", 1),
            Scenario("Welder on Saturday", "Welder", "Saturday", 1, extra_cost=70),
            Scenario("Hold 10% free", setting="Loading (%)", value="90"),
        ),
    )
