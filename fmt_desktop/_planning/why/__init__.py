"""Why a passenger is refused, or on their vehicle; and what would change that."""
