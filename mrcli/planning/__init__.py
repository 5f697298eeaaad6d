"""Planning, dispersal and simulation: what a study will give before anyone goes out."""
