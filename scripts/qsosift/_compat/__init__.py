"""What only programs and models of earlier releases need."""
