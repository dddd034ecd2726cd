"""Snapshots of a page, as links, lesson steps and undo hold them."""
