"""The last stage: the body rate that brings the engine to its goal and the array's axis square to the Sun."""
