"""A route of hops in tandem, in both directions and at every modulation."""
