"""The trajectory as a CCSDS OEM, dense enough for its interpolation to follow it to a few metres."""

import math
from typing import TextIO

import numpy as np

from ground.export.kvn import header, identity, pairs
from ground.export.request import MessageForm
from ground.loop.rows import DIRECTION, MASS, STATE, THRUST, TIME
from ground.loop.spacing import Spacing, segments_of
from ground.scenario.orbit_files.frames import axes_of, is_earth_fixed
from ground.scenario.resolved import Scenario
from ground.scenario.truth_settings import truth_settings
from ground.truth.constants import EARTH_RATE_RAD_S
from ground.truth.model import TruthModel
from ground.truth.timescales import Epoch
from guidance.records import Floats

_SPACING = Spacing(arc_rad=math.radians(2.0) / math.sqrt(2.0), sag_km=0.02)
"""A reversal of the thrust between two states then costs about 2 m."""
_INTERPOLATIONS = {"2.0": ("HERMITE", 3), "1.0": ("LAGRANGE", 5)}  # GMAT refuses any method but Lagrange's.


def write_oem(file: TextIO, scenario: Scenario, rows: Floats, form: MessageForm, warnings: list[str]) -> None:
    """`rows` is the whole log. Between its rows, the truth model is run again."""
    truth = TruthModel(truth_settings(scenario), rows[-1, TIME])
    spacing = _SPACING._replace(spin_rad_s=EARTH_RATE_RAD_S * is_earth_fixed(form.frame))
    file.write(header("oem", form.version))
    for times_s in segments_of(rows, spacing):
        write_segment(file, scenario.name, scenario.epoch, times_s, _states(truth, rows, times_s), form, warnings)


def write_segment(
    file: TextIO, name: str, epoch: Epoch, times_s: Floats, states: Floats, form: MessageForm, warnings: list[str]
) -> list[str]:
    """From states in GCRF. Gives the times as they were written."""
    stamps = epoch.stamps(times_s)
    method, degree = _INTERPOLATIONS[form.version]
    file.write("META_START\n" + identity(name))
    file.write(pairs(ref_frame=form.frame, time_system="UTC", start_time=stamps[0], stop_time=stamps[-1]))
    file.write(pairs(interpolation=method, interpolation_degree=degree) + "META_STOP\n\n")
    for stamp, state in zip(stamps, axes_of(form.frame, epoch, times_s, warnings).from_gcrf(states), strict=True):
        file.write("{} {:.7f} {:.7f} {:.7f} {:.10f} {:.10f} {:.10f}\n".format(stamp, *state))
    file.write("\n")
    return stamps


def _states(truth: TruthModel, rows: Floats, times_s: Floats) -> Floats:
    states = np.empty((len(times_s), 6))
    for k, row in enumerate(np.searchsorted(rows[:, TIME], times_s, "right") - 1):
        states[k] = _state_at(truth, rows[row], rows[min(row + 1, len(rows) - 1)], times_s[k])
    return states


def _state_at(truth: TruthModel, row: Floats, following: Floats, t_s: float) -> Floats:
    now, span_s = truth.now, following[TIME] - row[TIME]
    now.t_s, now.state[:], now.mass_kg, now.fate = row[TIME], row[STATE], row[MASS], 0
    x, y, z = row[DIRECTION]
    truth.set_thrust(row[THRUST], (row[MASS] - following[MASS]) / span_s if span_s > 0.0 else 0.0, (x, y, z))
    truth.advance(t_s)
    return now.state
