"""Streams of batches, the HTTP service and the Gymnasium wrapper."""
