"""What the figures and the plots share."""
