"""X12 814 and 997, version 4010: a door for participants that exchange files."""
