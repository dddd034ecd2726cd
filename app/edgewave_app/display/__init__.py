"""What is shown, apart from how it is drawn: the same for the page, a print and a report."""
