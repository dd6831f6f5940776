"""Results for programs: JSON, CSV and TOML, and the folder that they go into."""
