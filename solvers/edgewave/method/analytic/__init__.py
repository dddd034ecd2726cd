"""Rigorous methods: each refines its answer and estimates its own error."""
