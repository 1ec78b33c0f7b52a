"""One run: `minimize`, ask and tell, workers, checkpoints and the result."""
