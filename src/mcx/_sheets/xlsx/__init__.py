"""Excel workbooks at the level of their zip parts: open one, write results into it, or make a new one."""
