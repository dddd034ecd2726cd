"""HoloViews figures of cases and results. `import edgewave` does not load this package."""
