"""Today's public transport: GTFS feeds, and the journeys that they offer to the station."""
