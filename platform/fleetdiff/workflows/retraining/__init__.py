"""Whether to train a challenger, and whether it may replace the champion."""
