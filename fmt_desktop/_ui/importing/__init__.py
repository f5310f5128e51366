"""Tables from files, drops and pastes, with a preview."""
