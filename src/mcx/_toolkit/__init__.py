"""The toolkit: paths, integrals and studies of the methods, on the engine that prices."""
