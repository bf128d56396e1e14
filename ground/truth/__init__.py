"""The truth model. It has its own Sun, shadow, constants and integrator, so an error in guidance cannot cancel."""
