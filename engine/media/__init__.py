"""Tools, their tips, and the model that turns samples into sweeps."""
