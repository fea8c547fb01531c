"""What a sample's variability is: its CAR(1) law, and its mean power spectrum."""
