"""What joins engines and files into the things people ask for."""
