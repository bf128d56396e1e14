"""A run in the forms that other tools take: CCSDS messages, and plots for a paper."""
