"""Getting about: the header's pickers, undo, the tabs and the address bar."""
