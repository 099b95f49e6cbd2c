"""Propagation over terrain (ITU-R P.452-18, P.1812-8 and P.1546-6).

Arrays have a value for each path. Equation numbers are P.452-18's unless a module is about another Recommendation.
"""
