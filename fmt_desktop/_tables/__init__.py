"""Tables of stops, vehicles and requests: in from files as people save them, and out again."""
