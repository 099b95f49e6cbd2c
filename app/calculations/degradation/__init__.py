"""The degradation that interference may cause a digital fixed link (ITU-R F.1094)."""
