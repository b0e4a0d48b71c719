"""Every source, behind one interface."""
