"""The simulator that a console flies beside: the closed loop under an operator's clock, which can be resumed."""
