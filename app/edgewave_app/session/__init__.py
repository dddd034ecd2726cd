"""A visitor's one state, the curves that follow it, its history and its links. No Panel here."""
