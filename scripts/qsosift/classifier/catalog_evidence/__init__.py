"""What WISE colours and astrometry add to the log odds from variability."""
