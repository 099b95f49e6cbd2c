"""The world maps of the ITU: their grids, their files, and look-ups in them."""
