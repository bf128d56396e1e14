"""A table or a plan as bytes. `docs/integrator/link.md` gives the layouts.

Taking and checking an image is flight code. `tables.py` and `plans.py` make images, and put a refusal into words.
"""
