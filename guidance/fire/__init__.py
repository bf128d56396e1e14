"""The sixth stage: the parts of the step in which the engine has power and may run."""
