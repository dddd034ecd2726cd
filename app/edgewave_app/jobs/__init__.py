"""How a page's jobs get done: lanes, shared pools, and their worker processes."""
