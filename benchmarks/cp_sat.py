"""The scheduling rules for OR-Tools CP-SAT, as a peer to measure against.

Crews and production are cumulative and no-overlap constraints over intervals. A job gets a
yes or no per start only where intervals cannot say it: pauses, downtime and set-ups.
"""

from collections import defaultdict
from itertools import groupby

import numpy as np
from ortools.sat.python import cp_model

from wrenchtime.core.scheduling.model.step_model import LEFT_OUT
from wrenchtime.core.scheduling.rules.prices import cost_of_leaving_out

MOST_CHOICES = 300_000
WORKERS = 8


def _needs_choices(task):
    starts, ends, _ = task.openings()
    return task.stops or task.setups or bool((ends - starts > task.length).any())


def is_too_large(model):
    return sum(len(t.openings().starts) for t in model.tasks if _needs_choices(t)) > MOST_CHOICES


class Peer:
    def __init__(self, model, wants_finish):
        if any(task.pin is not None or task.rushed for task in model.tasks) or (
            model.allowance is not None
        ):
            raise ValueError("The CP-SAT peer knows no pins, urgent jobs or Loading.")
        self.model, self.cp, self.costs = model, cp_model.CpModel(), []
        self.is_done, self.start, self.end = [], [], []
        self.work, self.covers = defaultdict(list), defaultdict(lambda: defaultdict(list))
        self.spans = defaultdict(list)
        for task in model.tasks:
            self._job(task, wants_finish)
        self._crews()
        self._shared()
        if wants_finish:
            finish = self.cp.new_int_var(0, 2 * model.steps, "")
            self.cp.add_max_equality(finish, self.end)
            self.costs = [finish]
        self.cp.minimize(sum(self.costs))

    def _job(self, task, wants_finish):
        cp, (starts, ends, _) = self.cp, task.openings()
        is_done = cp.new_bool_var("")
        start = cp.new_int_var_from_domain(cp_model.Domain.from_values(starts.tolist() or [0]), "")
        end = start + task.length
        if task.is_barred or not len(starts):
            cp.add(is_done == 0)
        elif task.required or wants_finish:
            cp.add(is_done == 1)
        is_unbroken = is_done
        if len(starts) and _needs_choices(task):
            end, is_unbroken = self._choices(task, is_done, start, starts.tolist(), ends.tolist())
        self._book(
            task, cp.new_optional_fixed_size_interval_var(start, task.length, is_unbroken, "")
        )
        if task.asset is not None:
            size = cp.new_int_var(0, task.latest_end, "")
            span = cp.new_optional_interval_var(start, size, end, is_done, "")
            self.spans[task.asset].append((task, span))
        for link in task.follows:
            cp.add_implication(is_done, self.is_done[link.before])
            after = (self.end if link.from_end else self.start)[link.before] + link.lag
            cp.add((end if link.to_end else start) >= after).only_enforce_if(is_done)
        self.is_done.append(is_done)
        self.start.append(start)
        self.end.append(end)
        self.costs.append(cost_of_leaving_out(task, self.model.steps) * (1 - is_done))
        rates = [(task.waiting_cost, start - task.release)]
        if task.due is not None:
            rates += [(task.late_cost, end - int(task.due)), (task.early_cost, int(task.due) - end)]
        for rate, steps in rates:
            if rate:
                charged = cp.new_int_var(0, 10**6, "")
                cp.add(charged >= steps).only_enforce_if(is_done)
                self.costs.append(rate * charged)

    def _choices(self, task, is_done, start, starts, ends):
        cp, steps = self.cp, self.model.steps
        chosen = [cp.new_bool_var("") for _ in starts]
        end, is_unbroken = cp.new_int_var(ends[0], ends[-1], ""), cp.new_bool_var("")
        cp.add_exactly_one([*chosen, ~is_done])
        for time, values in ((start, starts), (end, ends)):
            cp.add(
                time == cp_model.LinearExpr.weighted_sum([*chosen, ~is_done], [*values, values[0]])
            )
        unbroken = []
        for first, last, choice in zip(starts, ends, chosen, strict=True):
            if last - first == task.length:
                unbroken.append(choice)
            else:
                worked = task.worked(first)
                for piece in np.split(worked, np.flatnonzero(np.diff(worked) > 1) + 1):
                    part = (int(piece[0]), len(piece), choice, "")
                    self._book(task, cp.new_optional_fixed_size_interval_var(*part))
            for step in range(first, min(last, steps) if task.stops else 0):
                self.covers["asset", task.asset][step].append(choice)
            for setup in task.setups:
                for step in range(first, min(last + self.model.setups[setup].stays_up, steps)):
                    self.covers["setup", setup][step].append(choice)
        cp.add(is_unbroken == sum(unbroken))
        return end, is_unbroken

    def _book(self, task, interval):
        for crew, people in task.needs:
            self.work[crew].append((interval, people))

    def _crews(self):
        """Those who are away, and dearer people who are not called in, fill up the capacity."""
        cp = self.cp
        for index, crew in enumerate(self.model.crews):
            most, step, loads = int(crew.present.max()), 0, self.work[index]
            for heads, run in groupby(crew.present.tolist()):
                length = len(list(run))
                loads.append((cp.new_fixed_size_interval_var(step, length, ""), most - heads))
                step += length
            for shift in (shift for shift in crew.shifts if shift.row.extra_cost):
                for step in np.flatnonzero(shift.heads).tolist():
                    heads = int(shift.heads[step])
                    at_home = cp.new_int_var(0, heads, "")
                    loads.append((cp.new_fixed_size_interval_var(step, 1, ""), at_home))
                    rate = shift.row.extra_cost * self.model.horizon.step_hours
                    self.costs.append(rate * (heads - at_home))
            cp.add_cumulative(*zip(*loads, strict=True), most)

    def _shared(self):
        cp = self.cp
        for spans in self.spans.values():
            runs = [span for task, span in spans if task.produces]
            for task, span in spans if runs else ():
                cp.add_no_overlap(runs if task.produces else [*runs, span])
        for (kind, index), cover in self.covers.items():
            is_up = {step: cp.new_bool_var("") for step in cover}
            for step, up in is_up.items():
                cp.add_max_equality(up, cover[step])
                if kind == "asset":
                    asset = self.model.assets[index]
                    self.costs.append(asset.downtime_cost * int(asset.needed[step]) * up)
                else:
                    begins = cp.new_bool_var("")
                    cp.add(begins >= up - is_up.get(step - 1, 0))
                    self.costs.append(self.model.setups[index].cost * begins)

    def _warm_start(self, starts, seconds):
        """Hint every variable: CP-SAT often drops a hint that it must complete itself."""
        cp, solver = self.cp, cp_model.CpSolver()
        for is_done, start, known in zip(self.is_done, self.start, starts, strict=True):
            cp.add_hint(is_done, known != LEFT_OUT)
            if known != LEFT_OUT:
                cp.add_hint(start, known)
        solver.parameters.fix_variables_to_their_hinted_value = True
        solver.parameters.max_time_in_seconds = seconds
        if solver.solve(cp) in (cp_model.OPTIMAL, cp_model.FEASIBLE):
            cp.clear_hints()
            for index, value in enumerate(solver.response_proto.solution):
                cp.add_hint(cp.get_int_var_from_proto_index(index), value)

    def solve(self, first, seconds, seed):
        """Each schedule found, with its time. Building and the warm start are not counted."""
        self._warm_start(first, seconds)
        found, jobs = [(0.0, first)], list(zip(self.is_done, self.start, strict=True))

        class Recorder(cp_model.CpSolverSolutionCallback):
            def on_solution_callback(self):
                starts = [self.value(s) if self.value(done) else LEFT_OUT for done, s in jobs]
                found.append((self.wall_time, starts))

        solver = cp_model.CpSolver()
        solver.parameters.max_time_in_seconds = seconds
        solver.parameters.num_workers, solver.parameters.random_seed = WORKERS, seed
        solver.solve(self.cp, Recorder())
        return found
