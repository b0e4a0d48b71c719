"""What a channel is: its kind, unit and side, and the sensor that it belongs to."""
