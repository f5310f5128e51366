"""The guided way from a map extract to a service area."""
