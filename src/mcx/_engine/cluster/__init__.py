"""Runs a book on an executor or a Dask cluster. Scheduling and retries are theirs; this only cuts up the work."""

from mcx._engine.cluster.run import price_on_cluster

__all__ = ["price_on_cluster"]
