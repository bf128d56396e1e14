"""The closed loop: truth to sensor to guidance to actuator to truth, and the record of it."""
