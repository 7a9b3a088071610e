"""Large pictures and their maps, made band by band, here or on a cluster."""
