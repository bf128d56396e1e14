"""The third stage: arrival and the monitors, which decide whether the flight goes on."""
