"""Wei and Levoy: each pixel is copied from the place in the example whose neighbourhood is most like its own."""
