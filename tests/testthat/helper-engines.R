# The core's result from one exact engine alone; NULL where that does not serve.
by_engine <- function(which, design, truth) {
  limits <- if (which == "graph") c(3e5, 0, 0, 0) else c(0, 1e7, 1e9, 0)
  names(limits) <- c("graph", "chain", "dlt_steps", "forecast")
  truth <- as.matrix(truth)
  core_exact(engine_for(design, nrow(truth)), truth, limits, TRUE, 1, identity, numeric())
}
