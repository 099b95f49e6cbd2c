columns: {Raised: start, Cleared: end}
only: {Phase: Live}
