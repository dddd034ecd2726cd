"""The Ray parts tab."""
