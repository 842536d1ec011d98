# The core's result from one exact engine alone; NULL where that does not serve.
by_engine <- function(which, design, truth) {
  limits <- if (which == "graph") c(3e5, 0) else c(0, 1e7)
  truth <- as.matrix(truth)
  core_exact(engine_for(design, nrow(truth)), truth, limits[1], limits[2], TRUE, 1, identity)
}

test_that("large designs match their reference values to 1e-8", {
  reference <- read.csv(test_path("fixtures", "chain_values.csv"))
  columns <- c("selection", "patients", "dlts")
  for (rows in split(reference, reference$design)) {
    oc <- i3p3_exact(eval(str2lang(rows$design[1])), rows$true_tox)
    expect_within(as.data.frame(oc)[columns], rows[columns], 1e-8, rows$design[1])
  }
})

test_that("the chain and the graph agree in every measure on random designs", {
  withr::local_seed(12)
  compared <- 0
  for (kind in rep(c("i3p3", "mtpi", "mtpi2", "boin"), c(400, 100, 100, 100))) {
    design <- random_design(kind, 1:18)
    truth <- cbind(random_truth(design), rev(random_truth(design)))
    chain <- by_engine("chain", design, truth)
    graph <- if (!is.null(chain)) by_engine("graph", design, truth)
    if (is.null(graph)) next
    compared <- compared + 1
    expect_within(list(chain[[1]], chain[[2]][[1]]), list(graph[[1]], graph[[2]][[1]]), 1e-10, kind)
  }
  expect_gt(compared, 150)
})
