"""What stands between the page and the network: settings, handlers, and each visitor's loop."""
