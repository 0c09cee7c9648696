"""Opening files: folders, archives, encodings, and the formats that are not plain tables."""
