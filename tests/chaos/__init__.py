"""The promises, tried on real processes under real faults. Run it with scripts/chaos."""
