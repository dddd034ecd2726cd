"""What a user describes: scenes, sources, scans and the case that holds them."""
