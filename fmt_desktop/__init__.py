"""FMT Desktop. Its public surface is the `fmt-desktop` command; every module here is private."""
