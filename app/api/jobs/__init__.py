"""Jobs: any route's request, accepted now and answered later."""
