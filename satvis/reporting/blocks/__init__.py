"""A report as blocks, and the one renderer each for HTML, Markdown, LaTeX and the terminal."""
