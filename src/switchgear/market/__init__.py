"""The market's rules: no I/O, no clock, no chance. `decide.decide` and `decide.catch_up` are the ways in."""
