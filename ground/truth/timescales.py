"""From a UTC epoch to the time scales that the models need."""

import warnings
from dataclasses import dataclass
from datetime import datetime

import erfa

from ground.truth.constants import DAY_S

J2000_JD = 2451545.0


@dataclass(frozen=True)
class Epoch:
    """An instant, in days from J2000.0. Later times are SI seconds from it.

    UT1 is taken to equal UTC at the epoch and then runs on evenly, as the Earth does through a leap second.
    """

    utc: datetime
    tt_days: float
    ut1_days: float

    @classmethod
    def of(cls, utc: datetime) -> "Epoch":
        seconds = utc.second + 1e-6 * utc.microsecond
        with warnings.catch_warnings():
            # Past the end of its leap-second table ERFA warns, and keeps the last offset. Nothing better is known.
            warnings.simplefilter("ignore", erfa.ErfaWarning)
            date = erfa.dtf2d("UTC", utc.year, utc.month, utc.day, utc.hour, utc.minute, seconds)
            tt = erfa.taitt(*erfa.utctai(*date))
            ut1 = erfa.utcut1(*date, 0.0)
        return cls(utc, float(tt[0] - J2000_JD + tt[1]), float(ut1[0] - J2000_JD + ut1[1]))

    def rotation_angle(self, t_s: float) -> float:
        return float(erfa.era00(J2000_JD, self.ut1_days + t_s / DAY_S))
