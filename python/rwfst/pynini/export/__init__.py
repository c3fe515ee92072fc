"""Writing the machines of a grammar into archives."""
