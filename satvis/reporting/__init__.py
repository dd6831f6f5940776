"""Results to tables, JSON, CSV, figures, Markdown and HTML. Computes nothing."""
