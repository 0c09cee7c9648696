"""The distribution of customers, and how they answer the calendar and the weather. No torch."""
