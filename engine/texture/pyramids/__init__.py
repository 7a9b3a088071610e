"""Image pyramids, and the two methods that are built on them: Heeger and Bergen's, and De Bonet's.

A pyramid takes float32 pictures on its backend, of any size, whose last two axes are rows and columns and wrap around.
`build` gives a list of bands from fine to coarse, in the picture's own units, and `collapse` is its inverse.
"""
