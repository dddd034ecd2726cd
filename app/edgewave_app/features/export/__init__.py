"""Work as files: saved, opened again, printed, tabulated or scripted."""
