"""What plots are built from. Importing this loads matplotlib."""
