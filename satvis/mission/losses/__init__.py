"""Lost passes: the worst that a few of them can do, an outage at the worst moment, and the risk."""
