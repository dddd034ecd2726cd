"""Shapes and places, with no physics."""
