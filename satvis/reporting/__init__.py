"""Results to tables, JSON, CSV, pictures, Markdown and HTML. Computes nothing."""
