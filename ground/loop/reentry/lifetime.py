"""How long the truth model would take to bring an orbit down, for several strengths of the drag."""

import math
from collections.abc import Sequence
from pathlib import Path

from ground.loop.reentry.averaged import Decay, decay_until
from ground.loop.reentry.surroundings import airs, sky_table
from ground.truth import atmosphere
from ground.truth.frames import OF_DATE, ElementFrame
from ground.truth.gravity import harmonics_table
from ground.truth.model import TruthModel
from ground.truth.settings import TruthSettings
from ground.truth.state import Fate, World
from guidance.compiler.kernel import Kernel
from guidance.records import Block, allocate

_DECAY = Kernel(decay_until, Path(__file__).parent, Path(atmosphere.__file__).parent, parallel=True)
_WEIGHTS = slice(2, None)  # The columns of a table of harmonics that hold the coefficients.


def flown_lifetime_s(settings: TruthSettings, longest_s: float) -> float:
    """By the truth model itself, to the ground. Infinite if it is longer than that."""
    truth = TruthModel(settings, longest_s)
    truth.advance(longest_s)
    return float(truth.now.t_s) if truth.now.fate == Fate.IMPACT else math.inf


def averaged_lifetimes_s(settings: TruthSettings, drag_scales: Sequence[float], longest_s: float) -> list[float]:
    """One for each scale. Infinite if it is longer than that, and NaN if the orbit is too high to be averaged."""
    world = _world_of(settings)
    blocks = [_started(settings) for _ in drag_scales]
    decays: list[Decay] = [block[0] for block in blocks]
    for air in airs(settings):
        if air.from_s >= longest_s or all(decay.has_entered or decay.is_too_high for decay in decays):
            break
        world = world._replace(density=air.fits)
        sky = sky_table(settings, air.from_s, air.until_s)
        for block, drag_scale in zip(blocks, drag_scales, strict=True):
            world.truth[0].forces.drag_area_m2 = drag_scale * settings.drag_area_m2
            arguments = block, world, sky, air.from_s, min(air.until_s, longest_s)
            _DECAY.bind(*arguments)(*arguments)
    return [float(decay.t_s) if decay.has_entered else math.nan if decay.is_too_high else math.inf for decay in decays]


def _world_of(settings: TruthSettings) -> World:
    """The truth's, with only the zonal harmonics beyond J2. The others average out as the Earth turns."""
    degree = settings.gravity_degree if "gravity" in settings.forces else 2
    gravity = harmonics_table(degree, 0)
    j2 = harmonics_table(2, 0)
    gravity[:, : j2.shape[1], _WEIGHTS] -= j2[..., _WEIGHTS]
    return TruthModel(settings._replace(forces=settings.forces - {"drag"}), 0.0).world._replace(gravity=gravity)


def _started(settings: TruthSettings) -> Block:
    block = allocate(Decay)
    decay: Decay = block[0]
    decay.mass_kg = settings.mass_kg
    decay.oblate = int(not settings.forces.isdisjoint({"j2", "gravity"}))
    frame = ElementFrame(OF_DATE, settings.epoch)
    decay.state[:] = frame.judged(0.0, settings.state, bool(decay.oblate))
    return block
