"""Random histories played through the pure rules, under an auditor that shares no code with them."""
