"""What every engine shares: the problem, the result, checks, progress and threads."""
