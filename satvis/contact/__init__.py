"""From passes to contacts, and from contacts to totals: the search, the schedule, data and tracks.

The name is singular, as a package `satvis.contacts` would hide the function of that name.
"""
