"""The fourth stage: one pilot says where it wishes to thrust, and for how long."""
