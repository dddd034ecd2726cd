"""The editor of a layout's bodies, and drawings that open as layouts."""
