"""What `classify` measures on a sample of its input, before it classifies all of it."""
