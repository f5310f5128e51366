"""Windows that open over the desk. None of them blocks the event loop."""
