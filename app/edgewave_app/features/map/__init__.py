"""The scene as a map: its window, its field, what is drawn over it, and what dragging does."""
