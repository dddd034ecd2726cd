"""The formulas that engineers use, to be set beside the rigorous field."""
