"""Motor units and the neural drive of an EMG grid, as the samples come."""
