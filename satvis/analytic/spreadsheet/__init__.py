"""The average over all nodes, in formulas that any spreadsheet can work out."""
