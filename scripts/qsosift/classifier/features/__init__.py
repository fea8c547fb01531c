"""From an object's light curves to the numbers that the trees read."""
