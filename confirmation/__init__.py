"""What `confirm` does: find the second methods, run them within a time, and report."""
