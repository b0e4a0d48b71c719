"""What the user chooses: options, setup files and protocols."""
