"""Tables and plots: seasons of HF broadcasting (Article 12), as the ITU and HFCC publish them."""
