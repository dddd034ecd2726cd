"""One folder for each feature of the page, with its settings, jobs, view and assets."""
