"""Lab Streaming Layer, in and out. Nothing here loads liblsl before it is needed."""
