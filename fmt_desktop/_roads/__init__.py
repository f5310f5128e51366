"""Map import, snapping, travel tables and route shapes."""
