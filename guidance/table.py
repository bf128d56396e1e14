"""The parameter table: everything that the board is told about a mission. Each setting is declared here, once."""

from enum import IntEnum
from typing import Annotated, Any, cast

from guidance.compiler import flight
from guidance.costs import ECCENTRICITY_COST, PLANE_COST
from guidance.records import Floats
from guidance.setting import SET_GAIN, SET_LIMIT, Group, Key, Setting, Stale, declare
from guidance.vectors import Y_AXIS, Z_AXIS, Vector, load, unit

MAX_ENGINES = 4
MAX_GAIN_NODES = 16
MAX_WINDOWS = 8
MAX_THROTTLE_ROWS = 16
"""Of all the engines together."""
LEAST_THROTTLE = 0.01
"""An engine with one operating point is off under this share of its power."""
MAX_STEP_S = 3600.0
MAX_MIN_ON_S = 14400.0
MAX_GAP_S = 30.0 * 86400.0
ELEMENTS = ("a_km", "e", "i_deg", "raan_deg", "argp_deg")
"""The table has a `target_` and a `start_` setting for each."""

TARGETED = (*ELEMENTS, "longitude_deg")

MOTION = ("phase_deg", "local_time_h", "node_rate_deg_day", "phase_rate_deg_day")
"""With `moving`, these `target_` settings say how it moves."""

BOUNDS = ("perigee_above_km", "perigee_below_km")
"""And these two are one-sided."""

CONSTANT_GAINS = ("e_gain", "h_gain", "energy_gain")
"""Giving any of these, by a key or by a command, selects the Lyapunov law's constant gains."""

FREE = -1.0
"""In place of a target element: any value will do."""

NATURAL = 1e6
"""In place of a moving target's rate: that of a drag-free satellite on the target orbit."""

MAX_ZONAL = 21
AIR_HEIGHTS, LOWEST_AIR_KM, AIR_RATIO = 8, 150.0, 1.4
"""The atmospheric density is given at so many heights, from the lowest, each that many times the last."""

_FARTHEST_KM = 925000.0
"""The Earth's sphere of influence, beyond which a scenario has no altitudes."""


class Law(IntEnum):
    """Each is a module of `guidance.laws`. A number is never reused."""

    LYAPUNOV = 0
    RUGGIERO = 1
    BLEND = 2
    QLAW = 3
    OPTIMAL = 4
    OWN = 255


BUILT_IN_LAWS = [law for law in Law if law is not Law.OWN]


class Shadow(IntEnum):
    NONE = 0
    PENUMBRA = 1
    UMBRA = 2
    CYLINDER = 3


class Frame(IntEnum):
    """What the target's elements are measured in."""

    GCRF = 0
    OF_DATE = 1
    AUTO = 2


class Schedule(IntEnum):
    """The element over which the blend's gains are interpolated."""

    A = 0
    E = 1
    I = 2  # noqa: E741


class Monitor(IntEnum):
    INVALID_NAVIGATION = 0
    STALE_NAVIGATION = 1
    TIME_BACKWARDS = 2
    NAVIGATION_JUMP = 3
    PERIGEE_FLOOR = 4
    PROPELLANT_RESERVE = 5
    NO_PROGRESS = 6
    THRUST_MISMATCH = 7


MONITOR_COUNT = len(Monitor)


class TableError(ValueError):
    """A table, a plan, a checkpoint or a command that guidance will not take."""

    def __init__(self, words: str = "", reason: int | None = None) -> None:
        super().__init__(words)
        self.reason = reason
        """The number that the C library gives for it, where the flight code refused it."""


_EARTH_ORIENTATION: dict[str, Any] = {"key": Key("navigation"), "command": SET_LIMIT, "stales": Stale.NOTHING}


class Table:
    step_s: float = declare(
        1, 60.0, 0.01, MAX_STEP_S, Group.TUNING, key=Key("guidance", shows_default=True), stales=Stale.COURSE
    )
    """The time from one step to the next. It cannot change during a run."""
    epoch_tt_days: float = declare(2, 0.0, -40000.0, 40000.0, Group.ENVIRONMENT)
    """The instant from which the time is counted, in TT, from J2000.0."""
    law: int = declare(3, Law.LYAPUNOV, 0, max(Law), Group.TUNING)
    """The steering law."""
    min_perigee_altitude_km: float = declare(
        4, 200.0, 0.0, 1e6, Group.FAULT_PROTECTION, key=Key("limits", high=_FARTHEST_KM), command=SET_LIMIT
    )
    """The floor: guidance keeps the perigee above this altitude."""
    dry_mass_kg: float = declare(5, 0.0, 0.0, 1e9, Group.VEHICLE)
    """The mass with an empty tank."""
    oblate: int = declare(6, 1, 0, 1, Group.ENVIRONMENT)
    """1: the board's model of the Earth has J2."""
    true_pole: int = declare(7, 0, 0, 1, Group.ENVIRONMENT)
    """1: the Earth's pole is that of date. 0: it is taken to be GCRF's."""
    sun_gravity: int = declare(8, 0, 0, 1, Group.ENVIRONMENT)
    """1: the board's model has the Sun's pull."""
    moon_gravity: int = declare(9, 0, 0, 1, Group.ENVIRONMENT)
    """1: the board's model has the Moon's pull."""

    target_a_km: float = declare(10, FREE, FREE, 1e6, Group.TARGET)
    """The target's semi-major axis. In each `target_` setting, -1 leaves it free."""
    target_e: float = declare(11, FREE, FREE, 0.999, Group.TARGET)
    """The target's eccentricity."""
    target_i_deg: float = declare(12, FREE, FREE, 180.0, Group.TARGET)
    """The target's inclination."""
    target_raan_deg: float = declare(13, FREE, FREE, 360.0, Group.TARGET)
    """The right ascension of the target's ascending node (RAAN)."""
    target_argp_deg: float = declare(14, FREE, FREE, 360.0, Group.TARGET)
    """The target's argument of perigee."""
    target_longitude_deg: float = declare(15, FREE, FREE, 360.0, Group.TARGET)
    """The geographic longitude, east, of a geostationary target."""
    greenwich_deg: float = declare(16, 0.0, 0.0, 360.0, Group.ENVIRONMENT)
    """The Earth rotation angle at the epoch, which a longitude needs."""
    frame: int = declare(17, Frame.GCRF, 0, max(Frame), Group.TARGET)
    """What the target's elements are measured in. Any but GCRF needs `true_pole`."""
    settle_in_slot: int = declare(18, 0, 0, 1, Group.TARGET)
    """1: guidance stops at the target's longitude. 0: that is reached in passing, with any drift."""
    keeping: int = declare(19, 0, 0, 1, Group.TARGET, stales=Stale.NOTHING)
    """1: station-keeping holds the tolerances after arrival."""

    tolerance_a_km: float = declare(
        20,
        10.0,
        1e-6,
        1e6,
        Group.TARGET,
        key=Key("tolerance", "a_km", shows_default=True),
        command=SET_LIMIT,
        stales=Stale.TOLERANCES,
    )
    """Arrival tolerance on the semi-major axis."""
    tolerance_e: float = declare(
        21,
        0.001,
        1e-9,
        1.0,
        Group.TARGET,
        key=Key("tolerance", "e", shows_default=True),
        command=SET_LIMIT,
        stales=Stale.TOLERANCES,
    )
    """Arrival tolerance on the eccentricity."""
    tolerance_i_deg: float = declare(
        22,
        0.01,
        1e-7,
        180.0,
        Group.TARGET,
        key=Key("tolerance", "i_deg", shows_default=True),
        command=SET_LIMIT,
        stales=Stale.TOLERANCES,
    )
    """Arrival tolerance on the inclination."""
    tolerance_angle_deg: float = declare(
        23,
        0.5,
        1e-7,
        180.0,
        Group.TARGET,
        key=Key("tolerance", "angle_deg", shows_default=True),
        command=SET_LIMIT,
        stales=Stale.TOLERANCES,
    )
    """Arrival tolerance on the argument of perigee, and by default on the RAAN."""
    tolerance_longitude_deg: float = declare(
        24,
        0.1,
        1e-4,
        180.0,
        Group.TARGET,
        key=Key("tolerance", "longitude_deg", shows_default=True),
        command=SET_LIMIT,
        stales=Stale.TOLERANCES,
    )
    """Arrival tolerance on the longitude."""

    start_a_km: float = declare(30, 7000.0, 6000.0, 1e6, Group.TARGET, stales=Stale.LAW)
    """The semi-major axis at the start. The laws scale their gains by the five `start_` settings."""
    start_e: float = declare(31, 0.0, 0.0, 1.0, Group.TARGET, stales=Stale.LAW)
    """The eccentricity at the start."""
    start_i_deg: float = declare(32, 0.0, 0.0, 180.0, Group.TARGET, stales=Stale.LAW)
    """The inclination at the start."""
    start_raan_deg: float = declare(33, 0.0, 0.0, 360.0, Group.TARGET, stales=Stale.LAW)
    """The RAAN at the start."""
    start_argp_deg: float = declare(34, 0.0, 0.0, 360.0, Group.TARGET, stales=Stale.LAW)
    """The argument of perigee at the start."""
    start_mass_kg: float = declare(35, 0.0, 0.0, 1e9, Group.TARGET, stales=Stale.NOTHING)
    """The mass at the start, for a target that is set before the first step. 0: the dry mass."""

    engines: int = declare(40, 1, 1, MAX_ENGINES, Group.VEHICLE)
    """How many engines there are."""
    thrust_n: Annotated[Floats, MAX_ENGINES] = declare(41, 1.0, 1e-9, 1e6, Group.VEHICLE)
    """Each engine's thrust, at full power."""
    until_perigee_altitude_km: Annotated[Floats, MAX_ENGINES] = declare(42, 1e6, 0.0, 1e6, Group.VEHICLE)
    """The perigee altitude at which each engine hands over to the next."""
    needs_sun: Annotated[Floats, MAX_ENGINES] = declare(43, 1.0, 0.0, 1.0, Group.VEHICLE)
    """For each engine, 1: it has no power in shadow."""
    selected_engine: int = declare(44, 0, 0, MAX_ENGINES, Group.VEHICLE, guards="the choice of engine")
    """The engine to use, from 1. 0: by the perigee's altitude."""

    window_start_s: Annotated[Floats, MAX_WINDOWS] = declare(45, 0.0, 0.0, 1e10, Group.VEHICLE)
    """The start of each window with no thrust, from the epoch."""
    window_end_s: Annotated[Floats, MAX_WINDOWS] = declare(46, 0.0, 0.0, 1e10, Group.VEHICLE)
    """The end of each window with no thrust, from the epoch."""

    avoid_start_s: float = declare(350, 0.0, 0.0, 1e10, Group.VEHICLE)
    """The start of a collision avoidance manoeuvre, from the epoch."""
    avoid_end_s: float = declare(351, 0.0, 0.0, 1e10, Group.VEHICLE)
    """When guidance steers again after that manoeuvre, from the epoch."""
    avoid_burn_s: float = declare(352, 0.0, -1e6, 1e6, Group.VEHICLE)
    """The length of that manoeuvre's burn along the track. Negative: against it. 0: it is only a pause."""
    avoid_slew_s: float = declare(353, 0.0, 0.0, 1e6, Group.VEHICLE)
    """The time from that manoeuvre's start to its burn, in which the spacecraft turns."""

    shadow: int = declare(50, Shadow.PENUMBRA, 0, max(Shadow), Group.ENVIRONMENT, stales=Stale.NOTHING)
    """The shadow that stops an engine."""
    sun_direction: Annotated[Floats, 3] = declare(51, 0.0, -1.0, 1.0, Group.ENVIRONMENT)
    """A fixed Sun, in GCRF. All zero: the board's model of the Sun."""

    constant_gains: int = declare(60, 0, 0, 1, Group.TUNING, command=SET_GAIN)
    """1: the Lyapunov law uses `e_gain`, `h_gain` and `energy_gain`. 0: its weights follow the delta-v left."""
    e_gain: float = declare(61, 1.0, 0.0, 1e9, Group.TUNING, key=Key("guidance"), command=SET_GAIN, laws=("lyapunov",))
    """The Lyapunov law's constant gain on the eccentricity vector."""
    h_gain: float = declare(62, 1.0, 0.0, 1e9, Group.TUNING, key=Key("guidance"), command=SET_GAIN, laws=("lyapunov",))
    """The Lyapunov law's constant gain on the angular momentum."""
    energy_gain: float = declare(
        63, 1.0, 0.0, 1e9, Group.TUNING, key=Key("guidance"), command=SET_GAIN, laws=("lyapunov",)
    )
    """The Lyapunov law's constant gain on the energy."""
    penalty_gain: float = declare(
        64,
        1.0,
        0.0,
        1e9,
        Group.TUNING,
        key=Key("guidance", shows_default=True),
        command=SET_GAIN,
        laws=("lyapunov", "qlaw"),
    )
    """The gain on nearing the floor, for the Lyapunov law and the Q-law."""
    penalty_sharpness: float = declare(
        65, 0.0, 0.0, 1e9, Group.TUNING, key=Key("guidance", above=0.0), command=SET_GAIN, laws=("lyapunov",)
    )
    """The sharpness of the floor's penalty, with constant gains. 0: chosen from the target."""

    shape_cost: float = declare(
        66, ECCENTRICITY_COST, 0.01, 100.0, Group.TUNING, key=Key("guidance"), command=SET_GAIN, laws=("lyapunov",)
    )
    """The delta-v of a unit change of eccentricity, over the orbital speed."""
    tilt_cost: float = declare(
        67, PLANE_COST, 0.01, 100.0, Group.TUNING, key=Key("guidance"), command=SET_GAIN, laws=("lyapunov",)
    )
    """The delta-v of a radian of plane change, over the orbital speed."""
    apogee_saving: float = declare(
        68, 2.0, 0.0, 100.0, Group.TUNING, key=Key("guidance"), command=SET_GAIN, laws=("lyapunov",)
    )
    """How much cheaper a plane change is taken to be on an eccentric orbit."""

    gain_nodes: int = declare(70, 0, 0, MAX_GAIN_NODES, Group.TUNING, command=SET_GAIN)
    """How many of the blend's gains are given. 0: they are chosen from the size of each change."""
    schedule: int = declare(71, Schedule.A, 0, max(Schedule), Group.TUNING, command=SET_GAIN)
    """The element over which the blend's gains are interpolated."""
    a_gains: Annotated[Floats, MAX_GAIN_NODES] = declare(
        72, 1.0, 0.0, 1e9, Group.TUNING, key=Key("guidance"), command=SET_GAIN, laws=("blend",)
    )
    """The blend's gains on the semi-major axis."""
    e_gains: Annotated[Floats, MAX_GAIN_NODES] = declare(
        73, 1.0, 0.0, 1e9, Group.TUNING, key=Key("guidance"), command=SET_GAIN, laws=("blend",)
    )
    """The blend's gains on the eccentricity."""
    i_gains: Annotated[Floats, MAX_GAIN_NODES] = declare(
        74, 1.0, 0.0, 1e9, Group.TUNING, key=Key("guidance"), command=SET_GAIN, laws=("blend",)
    )
    """The blend's gains on the inclination."""

    persistence: Annotated[Floats, MONITOR_COUNT] = declare(
        80, 3.0, 0.0, 1e6, Group.FAULT_PROTECTION, command=SET_LIMIT
    )
    """For each monitor, the failed checks in a row that trip it. 0: it is off."""
    max_outage_s: float = declare(
        81, 1800.0, 0.0, 2.0 * MAX_GAP_S, Group.FAULT_PROTECTION, key=Key("monitors"), command=SET_LIMIT
    )
    """How long to fly on the board's own prediction."""
    jump_km: float = declare(82, 5.0, 1e-3, 1e6, Group.FAULT_PROTECTION, key=Key("monitors"), command=SET_LIMIT)
    """A position further than this from the prediction has jumped."""
    jump_m_s: float = declare(83, 5.0, 1e-3, 1e6, Group.FAULT_PROTECTION, key=Key("monitors"), command=SET_LIMIT)
    """A velocity further than this from the prediction has jumped."""
    propellant_reserve_kg: float = declare(
        84,
        0.0,
        0.0,
        1e9,
        Group.FAULT_PROTECTION,
        key=Key("limits", high=1e8, shows_default=True),
        command=SET_LIMIT,
        guards="the propellant reserve",
    )
    """Guidance goes to safe mode with this much propellant left."""
    no_progress_days: float = declare(
        85, 30.0, 0.01, 1e4, Group.FAULT_PROTECTION, key=Key("monitors"), command=SET_LIMIT
    )
    """Guidance goes to safe mode after so many days of thrust with no progress."""
    thrust_error: float = declare(86, 0.5, 0.01, 10.0, Group.FAULT_PROTECTION, key=Key("monitors"), command=SET_LIMIT)
    """The share by which the measured thrust may be off."""
    thrust_window_m_s: float = declare(
        87, 2.0, 1e-3, 1e6, Group.FAULT_PROTECTION, key=Key("monitors"), command=SET_LIMIT
    )
    """The delta-v over which the thrust is measured."""
    position_error_km: float = declare(88, 0.0, 0.0, 1e4, Group.FAULT_PROTECTION, command=SET_LIMIT)
    """A margin round the shadow, for the navigation's error."""

    housekeeping_steps: int = declare(90, 1000, 0, 1e6, Group.TELEMETRY)
    """Housekeeping is sent every so many steps. 0: only on request."""
    step_budget_s: float = declare(91, 0.0, 0.0, 1e9, Group.TELEMETRY)
    """The wall time past which a step is an overrun. 0: `step_s`."""

    a_weight: float = declare(100, 1.0, 1e-6, 1e6, Group.TUNING, key=Key("guidance"), command=SET_GAIN, laws=("qlaw",))
    """The Q-law's weight on the semi-major axis."""
    e_weight: float = declare(101, 1.0, 1e-6, 1e6, Group.TUNING, key=Key("guidance"), command=SET_GAIN, laws=("qlaw",))
    """The Q-law's weight on the eccentricity and the argument of perigee."""
    i_weight: float = declare(102, 2.5, 1e-6, 1e6, Group.TUNING, key=Key("guidance"), command=SET_GAIN, laws=("qlaw",))
    """The Q-law's weight on the plane, whose best rate of turn on a circle is pi/2 times the mean."""
    absolute_effectivity: float = declare(
        103, 0.0, 0.0, 0.99, Group.TUNING, key=Key("guidance", shows_default=True), command=SET_GAIN
    )
    """A law coasts where thrust does less than this share of the orbit's best."""
    relative_effectivity: float = declare(
        104, 0.0, 0.0, 0.99, Group.TUNING, key=Key("guidance", shows_default=True), command=SET_GAIN
    )
    """A law coasts under this share of the way from the orbit's worst place for thrust to its best."""
    mean_elements: int = declare(105, 0, 0, 1, Group.TUNING, stales=Stale.COURSE)
    """1: guidance steers on mean elements, and judges arrival on them."""
    node_by_drift: int = declare(106, 0, 0, 1, Group.TARGET)
    """1: J2 turns the plane too fast for a law, so the RAAN is reached by phasing."""

    max_apogee_altitude_km: float = declare(
        110,
        0.0,
        0.0,
        1e6,
        Group.FAULT_PROTECTION,
        key=Key("limits", above=0.0, high=_FARTHEST_KM),
        command=SET_LIMIT,
        guards="the apogee's limit",
    )
    """The ceiling: guidance keeps the apogee under this altitude. 0: none."""
    max_slew_deg_s: float = declare(
        111, 0.0, 0.0, 1000.0, Group.VEHICLE, key=Key("limits", low=1e-4), command=SET_LIMIT, guards="the slew limit"
    )
    """The fastest that the thrust may turn. 0: no limit."""
    sun_keep_out_deg: float = declare(
        112, 0.0, 0.0, 80.0, Group.VEHICLE, key=Key("limits"), command=SET_LIMIT, guards="the Sun keep-out"
    )
    """The half angle of the cone round the Sun that the thrust stays out of."""
    max_pointing_error_deg: float = declare(113, 45.0, 0.1, 90.0, Group.VEHICLE, key=Key("limits"), command=SET_LIMIT)
    """There is no thrust while a slew has further than this to go."""
    min_on_s: float = declare(
        114, 0.0, 0.0, MAX_MIN_ON_S, Group.VEHICLE, key=Key("limits"), command=SET_LIMIT, guards="the shortest burn"
    )
    """The shortest burn."""
    min_off_s: float = declare(
        115, 0.0, 0.0, 1e6, Group.VEHICLE, key=Key("limits"), command=SET_LIMIT, guards="the shortest rest"
    )
    """The shortest rest between two burns."""
    restart_delay_s: float = declare(
        116, 0.0, 0.0, 1e6, Group.VEHICLE, key=Key("limits"), command=SET_LIMIT, guards="the restart delay"
    )
    """The wait after an eclipse, before the engine may start."""
    max_on_s: float = declare(
        117, 0.0, 0.0, 1e9, Group.VEHICLE, key=Key("limits", low=1.0), command=SET_LIMIT, guards="the longest burn"
    )
    """The longest burn. 0: no limit."""
    max_duty: float = declare(
        118, 1.0, 0.01, 1.0, Group.VEHICLE, key=Key("limits"), command=SET_LIMIT, guards="the duty-cycle limit"
    )
    """The duty cycle: the share of any one revolution that the engine may run."""

    battery_wh: float = declare(120, 0.0, 0.0, 1e9, Group.VEHICLE)
    """The energy for thrust in shadow."""
    charge_w: float = declare(121, 0.0, 0.0, 1e9, Group.VEHICLE)
    """The power that charges the battery in sunlight."""
    draw_w: Annotated[Floats, MAX_ENGINES] = declare(122, 1.0, 0.01, 1e9, Group.VEHICLE)
    """Each engine's draw on the battery, at full power."""
    power_w: Annotated[Floats, MAX_ENGINES] = declare(310, 0.0, 0.0, 1e9, Group.VEHICLE)
    """Each engine's full power. Told of less, the board throttles it. 0: it needs none."""
    throttle_rows: Annotated[Floats, MAX_ENGINES] = declare(311, 0.0, 0.0, MAX_THROTTLE_ROWS, Group.VEHICLE)
    """How many rows of the throttle table each engine has, in turn. 0: its thrust is in proportion to its power."""
    throttle_power_w: Annotated[Floats, MAX_THROTTLE_ROWS] = declare(312, 0.0, 0.0, 1e9, Group.VEHICLE)
    """Each row's power. An engine's rows rise to its `power_w`, and it is off under the first."""
    throttle_thrust_n: Annotated[Floats, MAX_THROTTLE_ROWS] = declare(313, 1.0, 1e-9, 1e6, Group.VEHICLE)
    """Each row's thrust. An engine's rows are scaled so that the last gives its `thrust_n`."""
    throttle_isp_s: Annotated[Floats, MAX_THROTTLE_ROWS] = declare(314, 1.0, 1.0, 1e6, Group.VEHICLE)
    """Each row's specific impulse. An engine's rows are scaled so that the last gives its exhaust speed."""
    max_power_age_s: float = declare(
        315, 1800.0, 0.0, MAX_GAP_S, Group.FAULT_PROTECTION, key=Key("monitors"), command=SET_LIMIT
    )
    """The board warns once it has gone this long without being told the power. It flies on with the last."""

    position_noise_km: float = declare(130, 0.0, 0.0, 1e4, Group.VEHICLE)
    """The standard deviation of a fix's position, on each axis. Any noise, or any gap, turns the filter on."""
    velocity_noise_m_s: float = declare(131, 0.0, 0.0, 1e4, Group.VEHICLE)
    """The standard deviation of a fix's velocity, on each axis."""
    fix_every_s: float = declare(132, 0.0, 0.0, MAX_GAP_S, Group.VEHICLE, key=Key("navigation", above=0.0))
    """How often a fix is due. 0: on every step."""
    fix_below_km: float = declare(
        133, 0.0, 0.0, 1e6, Group.VEHICLE, key=Key("navigation", "max_altitude_km", above=0.0, high=_FARTHEST_KM)
    )
    """The altitude under which fixes come. 0: at any."""
    pressure_area_m2: float = declare(134, 0.0, 0.0, 1e8, Group.VEHICLE)
    """The area times the reflectivity, for the filter."""
    drag_area_m2: float = declare(135, 0.0, 0.0, 1e8, Group.VEHICLE)
    """The area times the drag coefficient."""
    ut1_utc_s: float = declare(220, 0.0, -2.0, 2.0, Group.ENVIRONMENT, **_EARTH_ORIENTATION)
    """UT1 less UTC at the epoch. For an Earth-fixed fix, the Earth is turned that much beyond `greenwich_deg`."""
    excess_day_s: float = declare(221, 0.0, -0.01, 0.01, Group.ENVIRONMENT, **_EARTH_ORIENTATION)
    """The length of the day less 86400 s, by which UT1 falls behind in each day, for an Earth-fixed fix."""
    polar_x_arcsec: float = declare(222, 0.0, -2.0, 2.0, Group.ENVIRONMENT, **_EARTH_ORIENTATION)
    """The polar motion towards Greenwich, for an Earth-fixed fix."""
    polar_y_arcsec: float = declare(223, 0.0, -2.0, 2.0, Group.ENVIRONMENT, **_EARTH_ORIENTATION)
    """The polar motion towards 90 degrees west, for an Earth-fixed fix."""
    max_clock_step_s: float = declare(
        224, 5.0, 0.0, 60.0, Group.FAULT_PROTECTION, key=Key("monitors"), command=SET_LIMIT
    )
    """The board follows a clock that is set forward or back by up to this much."""
    engine_exhaust_km_s: Annotated[Floats, MAX_ENGINES] = declare(225, 0.0, 0.0, 1e4, Group.VEHICLE)
    """Each engine's exhaust speed, by which the mass is checked against the burns. 0: it is not checked."""
    epoch_mass_kg: float = declare(226, 0.0, 0.0, 1e9, Group.VEHICLE)
    """The mass at the epoch, against which the first reading is checked. 0: that is believed."""
    mass_error: float = declare(227, 0.01, 1e-6, 1.0, Group.FAULT_PROTECTION, key=Key("monitors"), command=SET_LIMIT)
    """The share by which a reading of the mass may be off. 1: any reading is believed."""

    moving: int = declare(140, 0, 0, 1, Group.TARGET)
    """1: the target's RAAN and phase are for the epoch, and advance."""
    target_phase_deg: float = declare(141, FREE, FREE, 360.0, Group.TARGET)
    """The target's mean argument of latitude."""
    target_local_time_h: float = declare(142, FREE, FREE, 24.0, Group.TARGET)
    """The target's mean local time of the ascending node (LTAN), in place of its RAAN."""
    target_node_rate_deg_day: float = declare(143, NATURAL, -100.0, NATURAL, Group.TARGET)
    """The rate of the target's RAAN. 1e6: that of a drag-free satellite."""
    target_phase_rate_deg_day: float = declare(144, NATURAL, 1.0, NATURAL, Group.TARGET)
    """The rate of the target's phase. 1e6: that of a drag-free satellite."""
    tolerance_node_deg: float = declare(
        145,
        0.0,
        0.0,
        180.0,
        Group.TARGET,
        key=Key("tolerance", "node_deg", low=1e-7),
        command=SET_LIMIT,
        stales=Stale.TOLERANCES,
    )
    """Arrival tolerance on the RAAN. 0: `tolerance_angle_deg`."""
    tolerance_phase_deg: float = declare(
        146,
        0.1,
        1e-4,
        180.0,
        Group.TARGET,
        key=Key("tolerance", "phase_deg", shows_default=True),
        command=SET_LIMIT,
        stales=Stale.TOLERANCES,
    )
    """Arrival tolerance on the phase."""
    tolerance_local_time_min: float = declare(
        147,
        1.0,
        1e-4,
        720.0,
        Group.TARGET,
        key=Key("tolerance", "local_time_min", shows_default=True),
        command=SET_LIMIT,
        stales=Stale.TOLERANCES,
    )
    """Arrival tolerance on the LTAN."""
    zonals: Annotated[Floats, MAX_ZONAL - 2] = declare(148, 0.0, -1e-4, 1e-4, Group.ENVIRONMENT)
    """The unnormalised zonal harmonics, from J3."""

    target_perigee_above_km: float = declare(160, FREE, FREE, 1e6, Group.TARGET)
    """An altitude for the perigee to rise over. It is the whole target."""
    target_perigee_below_km: float = declare(161, FREE, FREE, 1e6, Group.TARGET)
    """An altitude for the perigee to fall under. It is the whole target."""

    day_cost_m_s: float = declare(
        150, 1.0, 0.0, 1e4, Group.TUNING, key=Key("guidance"), command=SET_GAIN, stales=Stale.PRICES
    )
    """Phasing and disposal spend the least delta-v, counting each day as this much."""
    deadline_s: float = declare(151, 0.0, 0.0, 1e10, Group.TARGET, command=SET_GAIN, stales=Stale.PRICES)
    """Phasing, a disposal or a transfer by the optimal law ends by this time from the epoch. 0: none."""
    exhaust_km_s: float = declare(152, 0.0, 0.0, 1e4, Group.VEHICLE)
    """The exhaust speed, which keeps a phasing plan within the tank. 0: the tank is no limit."""
    drift_pace: float = declare(
        153, 0.75, 0.001, 1.2, Group.TUNING, key=Key("guidance"), command=SET_GAIN, stales=Stale.PRICES
    )
    """The share of what the engine can do without waste that a phasing plan counts on."""
    air_kg_m3: Annotated[Floats, AIR_HEIGHTS] = declare(154, 0.0, 0.0, 1.0, Group.ENVIRONMENT, stales=Stale.NOTHING)
    """The mean atmospheric density round an orbit, at 150 km and at heights each 1.4 times the last."""
    by_drift: int = declare(155, 0, 0, 1, Group.TUNING, command=SET_GAIN, stales=Stale.COURSE)
    """1: phasing also flies to a target that a law could reach."""
    auto_elements: int = declare(156, 0, 0, 1, Group.TUNING, stales=Stale.NOTHING)
    """1: a command that changes the target also chooses `mean_elements` for it."""
    auto_shape_cost: int = declare(157, 0, 0, 1, Group.TUNING, stales=Stale.NOTHING)
    """1: a command that changes the target also chooses `shape_cost` for it."""
    default_deadline_s: float = declare(158, 0.0, 0.0, 1e10, Group.TARGET, stales=Stale.NOTHING)
    """The `deadline_s` of a target that is set by command, if it has a use for one and there is none."""
    transfer_deadline_s: float = declare(300, 0.0, 0.0, 1e10, Group.TARGET, stales=Stale.NOTHING)
    """The optimal law spends the least propellant that arrives by this time. 0: it takes the least time. It follows any
    change of `deadline_s`."""

    attitude: int = declare(170, 0, 0, 1, Group.VEHICLE)
    """1: guidance commands an attitude."""
    thrust_axis: Annotated[Floats, 3] = declare(171, 0.0, -1.0, 1.0, Group.VEHICLE)
    """The thrust's direction in the body. All zero: +Z."""
    array_axis: Annotated[Floats, 3] = declare(172, 0.0, -1.0, 1.0, Group.VEHICLE)
    """The axis that the array turns about. All zero: +Y."""
    max_rate_deg_s: float = declare(173, 1000.0, 1e-4, 1000.0, Group.VEHICLE, key=Key("attitude"), command=SET_LIMIT)
    """The body's fastest turn."""
    max_acceleration_deg_s2: float = declare(
        174, 1000.0, 1e-8, 1000.0, Group.VEHICLE, key=Key("attitude"), command=SET_LIMIT
    )
    """The fastest change of the body's rate."""

    gains: Annotated[Floats, MAX_GAIN_NODES] = declare(180, 0.0, -1e12, 1e12, Group.TUNING, command=SET_GAIN)
    """For a law of the user's own, to use as it likes."""
    own_law_crc32: float = declare(181, 0.0, 0.0, 2.0**32, Group.TUNING)
    """The CRC-32 of a user's law, so that a board with another law refuses the table. 0: any."""

    target_revolutions: int = declare(335, 0, 0, 20000, Group.TARGET)
    """The target's ground track repeats after so many revolutions. 0: it has none."""
    target_repeat_days: int = declare(336, 1, 1, 2000, Group.TARGET)
    """The days that those take, each a turn of the Earth under the orbit's plane."""
    target_node_longitude_deg: float = declare(337, FREE, FREE, 360.0, Group.TARGET)
    """The geographic longitude, east, of any one ascending node of that track."""
    tolerance_ground_track_km: float = declare(
        338,
        1.0,
        0.01,
        20000.0,
        Group.TARGET,
        key=Key("tolerance", "ground_track_km", shows_default=True),
        command=SET_LIMIT,
        stales=Stale.TOLERANCES,
    )
    """Tolerance on the ground track, east or west at the ascending node."""


SETTINGS = {name: value for name, value in vars(Table).items() if isinstance(value, Setting)}

SettingId = cast(Any, IntEnum("SettingId", {name.upper(): setting.number for name, setting in SETTINGS.items()}))


@flight
def steers_by_lyapunov(table: Table) -> bool:
    """The optimal law falls back on it."""
    return table.law in (Law.LYAPUNOV, Law.OPTIMAL)


@flight
def is_one_sided(table: Table) -> bool:
    """Whether the target is only a bound on the perigee, as for a disposal."""
    return table.target_perigee_above_km != FREE or table.target_perigee_below_km != FREE


@flight
def body_axes(table: Table) -> tuple[Vector, Vector]:
    """The engine's and the array's."""
    return unit(load(table.thrust_axis, 0), Z_AXIS), unit(load(table.array_axis, 0), Y_AXIS)
