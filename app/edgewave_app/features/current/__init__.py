"""The Current and Loss tabs of a finite body."""
