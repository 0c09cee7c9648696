"""Local and S3 locations, and output folders that are whole or absent."""
