"""Propagators, topocentric elevation and pass finding. Never imports `analytic`."""
