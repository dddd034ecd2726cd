"""One module for each kind of file, which turns it into tables. `tables` lists them all."""
