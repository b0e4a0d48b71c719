"""Pure functions on arrays: estimators, significance and models."""
