"""The demonstration, and the sample corpus that it runs on."""
