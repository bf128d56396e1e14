"""`plan optimal`: the optimal transfer, in the stages of GMV's EPTOS."""
