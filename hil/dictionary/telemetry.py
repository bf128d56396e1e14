"""The telemetry packets, the events, and the reasons that a command can fail."""

from enum import Enum, IntEnum
from typing import NamedTuple

from guidance import Mode, Status
from guidance.events import EventKind, Severity, severity_of
from guidance.optimise.state import Solver
from guidance.setpoint import Pilot
from guidance.table import ELEMENTS, TARGETED, Frame, Law
from hil.dictionary.fields import Definition, Field, names_of


class Failure(IntEnum):
    UNKNOWN_COMMAND = 1
    WRONG_LENGTH = 2
    OUT_OF_RANGE = 3
    TOO_OLD = 4
    WRONG_MODE = 5
    BAD_TABLE = 6
    BAD_UPLOAD = 7
    QUEUE_FULL = 8
    CANCELLED = 9
    NOT_QUEUED = 10


class _Event(NamedTuple):
    number: int
    severity: Severity
    meaning: str


def _raised(kind: EventKind, meaning: str) -> tuple[int, Severity, str]:
    """One that guidance raises."""
    return int(kind), severity_of(kind), meaning


class Event(_Event, Enum):
    RUN_STARTED = 1, Severity.INFO, "A load began a new run"
    MODE_CHANGED = _raised(
        EventKind.MODE_CHANGED, "Among standby, flying, arrived and station-keeping. Not eclipses or coasts"
    )
    SAFE_MODE = _raised(EventKind.SAFE_MODE, "The board entered safe mode. The text gives the cause")
    NAVIGATION_FAULT = _raised(EventKind.NAVIGATION_FAULT, "The board is flying on its own prediction")
    NAVIGATION_RECOVERED = _raised(EventKind.NAVIGATION_RECOVERED, "The board is using navigation again")
    ENGINE_CHANGED = _raised(EventKind.ENGINE_CHANGED, "Another engine took over")
    TABLE_CHANGED = _raised(EventKind.TABLE_CHANGED, "A command or an upload changed the parameter table")
    COMMAND_FAILED = 8, Severity.LOW, "A command was rejected or failed"
    BAD_PACKET = 9, Severity.LOW, "A damaged or unknown packet was dropped"
    OVERRUN = 10, Severity.MEDIUM, "A step took longer than its budget"
    STATE_RESTORED = 11, Severity.MEDIUM, "The board restarted and resumed"
    STATE_DAMAGED = 12, Severity.MEDIUM, "A copy of the stored state could not be read"
    STATE_NOT_SAVED = 13, Severity.HIGH, "The state could not be written; a restart would lose the change"
    PLAN_LOADED = _raised(EventKind.PLAN_LOADED, "A plan was loaded, and is flown from the next step")
    PLAN_DROPPED = _raised(
        EventKind.PLAN_DROPPED, "The plan no longer fits the orbit or the target, and the law has taken over"
    )
    BOX_LEFT = _raised(EventKind.BOX_LEFT, "During station-keeping, the orbit has left its tolerances")
    BOX_REGAINED = _raised(EventKind.BOX_REGAINED, "The orbit has been inside its tolerances again for a revolution")
    NAVIGATION_DEGRADED = _raised(EventKind.NAVIGATION_DEGRADED, "The fixes are noisier than stated, or often rejected")
    MEMORY_FAULT = 19, Severity.MEDIUM, "Guidance's memory was found upset, and the board has restored it"
    POWER_LOW = _raised(EventKind.POWER_LOW, "The engine is off, for the power is under the least that it runs on")
    POWER_STALE = _raised(EventKind.POWER_STALE, "The board is no longer told the power, and flies on the last")
    POWER_RECOVERED = _raised(EventKind.POWER_RECOVERED, "The board is told of enough power for the engine again")
    AVOIDANCE_BEGAN = _raised(EventKind.AVOIDANCE_BEGAN, "A collision avoidance manoeuvre has begun")
    AVOIDANCE_ENDED = _raised(EventKind.AVOIDANCE_ENDED, "The manoeuvre is over, cancelled, or ended by safe mode")
    OPTIMUM_FOUND = _raised(EventKind.OPTIMUM_FOUND, "The board's optimiser has solved the transfer")
    DEADLINE_OUT_OF_REACH = _raised(
        EventKind.DEADLINE_OUT_OF_REACH, "The transfer cannot end by its deadline, and is flown in the least time"
    )
    OPTIMISER_FAILED = _raised(EventKind.OPTIMISER_FAILED, "The optimiser has not converged, and will try again")


STATE = ("x_km", "y_km", "z_km", "vx_km_s", "vy_km_s", "vz_km_s")
QUATERNION, BODY_RATE = ("qx", "qy", "qz", "qw"), ("wx_rad_s", "wy_rad_s", "wz_rad_s")
BODY_AXES = tuple(f"{axis}_axis_{part}" for axis in ("thrust", "array") for part in "xyz")
ENGINE_ESTIMATES = ("thrust_scale", "misalignment_aside_deg", "misalignment_across_deg")

_REQUEST = (Field("request", "u32"),)  # The first four bytes of the command.
_FAILED = (*_REQUEST, Field("failure", "u16", choices=names_of(Failure)))
_EVENT = (Field("event", "u16", choices={event.name.lower(): event.number for event in Event}), Field("serial", "u32"))
_HOUSEKEEPING = (
    Field("structure", "u8", default=1),
    Field("mode", "u8", choices=names_of(Mode)),
    Field("status", "u8", choices=names_of(Status)),
    *(Field(name, "u8") for name in ("engine", "in_shadow", "queued")),
    *(Field(name, "f64") for name in ELEMENTS),
    *(Field(f"to_go_{name}", "f64") for name in ELEMENTS),
    *(Field(name, "f64") for name in ("law_error", "mass_kg", "propellant_kg", "outage_s", "worst_step_us")),
    *(Field(name, "u32") for name in ("steps", "overruns", "commands_done", "commands_failed", "bad_packets")),
    *(Field(name, "u32") for name in ("events_throttled", "restarts", "state_writes")),
)
_NAVIGATION = (
    Field("law", "u8", choices=names_of(Law)),
    Field("has_plan", "u8"),
    *(Field(name, "f64") for name in (*STATE, "ux", "uy", "uz")),
    *(Field(f"target_{name}", "f64") for name in TARGETED),
    *(Field(name, "f64") for name in ("delta_v_left_m_s", "plan_left_s")),
)
_ESTIMATE = (
    *(Field(name, "f64") for name in (*ENGINE_ESTIMATES, *(f"sigma_{name}" for name in (*ENGINE_ESTIMATES, *STATE)))),
    Field("fix_age_s", "f64"),
    *(Field(name, "u32") for name in ("fixes", "outliers")),
)
_STEERING = (
    Field("pilot", "u8", choices=names_of(Pilot)),
    Field("frame", "u8", choices=names_of([Frame.GCRF, Frame.OF_DATE])),
    Field("elements", "u8", choices={"osculating": 0, "mean": 1}),
)
_DRIFT = (
    *(Field(name, "f64") for name in ("target_node_deg", "target_phase_deg", "target_local_time_h")),
    *(Field(name, "f64") for name in ("node_rate_deg_day", "phase_rate_deg_day", "phase_deg", "to_go_phase_deg")),
    *(Field(name, "f64") for name in ("drift_a_km", "drift_i_deg", "drift_ends_s", "drift_arrives_s")),
)
_ATTITUDE = tuple(Field(name, "f64") for name in (*QUATERNION, *BODY_RATE, *BODY_AXES, "array_cosine"))
_POWER = tuple(Field(name, "f64") for name in ("available_w", "throttle_w", "thrust_n", "power_age_s"))
_OPTIMISER = (
    Field("solver", "u8", choices=names_of(Solver)),
    *(Field(name, "f64") for name in ("predicted_arrival_s", "predicted_propellant_kg")),
)
_PIECE = (Field("size", "u16"), Field("crc32", "u32"), Field("offset", "u16"))

_SITUATION = (
    Field("has_run", "u8"),
    *(Field(name, "u32") for name in ("run", "next_step", "signs")),
    Field("live_s", "f64"),
    *(Field(name, "u32") for name in ("log_serial", "table_crc32", "plan_crc32", "queue_crc32")),
)
_LOG = tuple(Field(name, "u32") for name in ("log_serial", "position", "packets_left"))
_ACTIVITIES = (Field("activities", "u8"),)

STATUS_PACKETS = ("estimate", "drift", "attitude", "power", "optimiser", "steering", "navigation", "housekeeping")
"""They are sent together, in this order, and each but the last three only where it applies."""

REPORTS = {"unknown": 0, "completed": 1, "failed": 2, "rejected": 3}

TELEMETRY = {
    packet.name: packet
    for packet in (
        Definition("accepted", 1, 1, "The command is known, and its length and ranges are right", _REQUEST),
        Definition("rejected", 1, 2, "It is not, and did not run", _FAILED, "reason"),
        Definition("started", 1, 3, "It has begun to run. Sent only if the command's flags ask for it", _REQUEST),
        Definition("completed", 1, 7, "It ran", _REQUEST),
        Definition("failed", 1, 8, "It was accepted but could not run, and changed nothing", _FAILED, "reason"),
        Definition(
            "housekeeping", 3, 25, "The board's own view. `to_go` is target less present; 0 if free", _HOUSEKEEPING
        ),
        *(Definition(f"event_{level.name.lower()}", 5, level, "An event", _EVENT, "text") for level in Severity),
        Definition(
            "schedule_details", 11, 10, "For each: u8 sub-schedule, the time and the packet", _ACTIVITIES, "data"
        ),
        Definition(
            "schedule_summary",
            11,
            13,
            "For each: u8 sub-schedule, the time, u16 source, u16 APID and u16 count",
            _ACTIVITIES,
            "data",
        ),
        Definition(
            "sub_schedule_statuses",
            11,
            19,
            "For each that holds a command: u8 sub-schedule, and a u8 that is 1 if it is enabled",
            (Field("sub_schedules", "u8"),),
            "data",
        ),
        Definition("alive", 17, 2, "The answer to `no_op`"),
        Definition("version", 128, 10, "The version of the board's software", tail="text"),
        Definition(
            "navigation",
            128,
            11,
            "Sent just before each `housekeeping`: the state in use, the thrust direction and the target",
            _NAVIGATION,
        ),
        Definition(
            "estimate",
            128,
            12,
            "Sent before `navigation` while the filter runs: the engine as estimated, and the standard deviations",
            _ESTIMATE,
        ),
        Definition(
            "steering",
            128,
            13,
            "Sent before `navigation`: the guidance mode (`pilot`), and the frame and kind of all elements",
            _STEERING,
        ),
        Definition(
            "drift",
            128,
            14,
            "Sent before `navigation` for a target that is reached by drift: where it is now, -1 where it is free, "
            "and the drift orbit and its times, 0 until they are chosen",
            _DRIFT,
        ),
        Definition(
            "attitude",
            128,
            15,
            "Sent before `navigation` with an attitude: the command, the body's two axes, and the array's light",
            _ATTITUDE,
        ),
        Definition(
            "power",
            128,
            16,
            "Sent before `navigation` once the board has been told the power: that, the throttle and the thrust",
            _POWER,
        ),
        Definition(
            "optimiser",
            128,
            17,
            "Sent before `navigation` while the board optimises a transfer: how that stands, the arrival, and the "
            "propellant that it will take from now. Those two are 0 while there is no schedule",
            _OPTIMISER,
        ),
        Definition("piece", 131, 5, "Part of an image, with the size and CRC of the whole", _PIECE, "data"),
        Definition(
            "situation",
            132,
            11,
            "The run, and how much longer it counts as in use. "
            "`signs` is an activity counter, raised by each guidance step and each read of the log",
            _SITUATION,
        ),
        Definition("log", 132, 12, "Whole packets of the log, from that position on", _LOG, "data"),
        Definition("recalled", 132, 13, "How that command ended", (Field("report", "u8", choices=REPORTS),), "reason"),
    )
}

BY_TYPE = {(packet.service, packet.subtype): packet for packet in TELEMETRY.values()}
