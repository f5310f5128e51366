"""Maps and charts, painted the same way on screen and on paper. No widgets, so any thread may paint."""
