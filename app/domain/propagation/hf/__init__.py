"""HF sky-wave propagation and noise (ITU-R P.533-14, P.372 and P.1239), as ITU-R Study Group 3's software realises it.

Arrays run over frequency, hour and path, in that order, and lack the leading axes that they do not depend on. They are
float32, whose sines and logarithms are many times faster than float64's and good to 0.001 dB here. Angles are radians.
"""
