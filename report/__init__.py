"""Results, their files and exports, growth estimates, plots, and the published numbers."""
