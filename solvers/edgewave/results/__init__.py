"""What is made from a case: results, figures of merit, currents and rays to draw."""
