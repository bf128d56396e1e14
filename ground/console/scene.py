"""What the orbit view draws, from one sample."""

from typing import Any

import numpy as np

from ground.console.known import Known, Sample
from ground.console.points import in_shadow, revolution, state_in, sun_km
from ground.truth.elements import state_of
from guidance.attitude.rotations import rotated
from guidance.table import ELEMENTS, FREE, Shadow
from hil.dictionary.telemetry import BODY_AXES, QUATERNION

_EVERY = 2


def scene_of(known: Known | None) -> dict[str, Any] | None:
    """A free element of the target is drawn as it is now."""
    if known is None or not known.sample.get("a_km"):
        return None
    sample, table = known.sample, known.table[0]
    orbit, sun = revolution(state_in(sample))[0][::_EVERY], sun_km(table, sample["t_s"])
    if (node_deg := sample.get("target_node_deg")) is not None:  # It may move.
        sample = sample | {"target_raan_deg": node_deg}
    a_km, e, i_deg, raan_deg, argp_deg = (
        sample[name if sample[f"target_{name}"] == FREE else f"target_{name}"] for name in ELEMENTS
    )
    target = revolution(state_of(a_km, e, i_deg, raan_deg, argp_deg, 0.0))[0][::_EVERY]
    return {
        "orbit": orbit.round().tolist(),
        "dark": in_shadow(orbit, sun, table.shadow).astype(int).tolist(),
        "target": target.round().tolist(),
        "sun": (sun / np.linalg.norm(sun)).tolist(),
        "has_shadow": bool(table.shadow != Shadow.NONE),
        "thrust": [sample["ux"], sample["uy"], sample["uz"]] if sample["mode"] == "thrusting" else None,
        "body": _body(sample),
    }


def _body(sample: Sample) -> dict[str, list[float]] | None:
    """The engine's and the array's axes, in GCRF."""
    if sample.get("qw") is None:
        return None
    q, axes = tuple(sample[name] for name in QUATERNION), [sample[name] for name in BODY_AXES]
    return {"engine": list(rotated(q, tuple(axes[:3]))), "array": list(rotated(q, tuple(axes[3:])))}
