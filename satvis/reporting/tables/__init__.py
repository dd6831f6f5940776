"""Results for people: which columns a table has, in which units, and what sums it up."""
