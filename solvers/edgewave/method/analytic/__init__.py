"""Rigorous methods: each refines its solution and estimates its own error."""
