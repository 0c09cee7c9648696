"""The general table reader: what each row and column means, from structure and values."""
