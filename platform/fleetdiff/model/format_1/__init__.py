"""What models of format 1 need to draw, and nothing else needs. None is trained any more.

Such a model keeps a row, its donor, for each real meter-year, and so holds personal data.
"""
