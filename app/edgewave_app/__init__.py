"""The dashboard and the command line. No physics lives here."""
