"""What features are built from: their base classes, the form, layout helpers and live plots."""
