"""The numbers behind the pictures of a validation report."""
