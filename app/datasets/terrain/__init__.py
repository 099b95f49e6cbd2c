"""Ground heights and radio-climatic zones, from the tiles and rasters that the operator adds."""
