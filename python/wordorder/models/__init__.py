"""The models: training them, and running them on sentences."""
