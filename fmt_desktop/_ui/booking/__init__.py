"""The booking form, and the service date."""
