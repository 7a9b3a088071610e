"""OpenGL display of a sheet, and the camera over it."""
