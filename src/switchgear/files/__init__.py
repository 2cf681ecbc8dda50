"""Files as people save them: reading them, and turning their rows into what the hub takes."""
