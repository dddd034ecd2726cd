"""Bokeh plots that are built once, and whose data are then replaced in place."""
