"""Lessons: one TOML file for each that ships, and the reader for those and a teacher's own."""
