"""Edge scorers that run in a JVM. Nothing else in wordorder starts one."""
