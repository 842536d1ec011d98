# The package against the tables of Liu, Wang and Ji (2020). vignette("table-3") and
# vignette("appendix-c") explain how the paper is read.

paper_file <- function(name) read.csv(example_file(paste0("paper_", name, ".csv")))

paper_targets <- c(0.1, 0.17, 0.3)

table_decisions <- function(design, n, dlt) {
  cells <- as.data.frame(i3p3_table(design, up_to = max(n)))
  cells$decision[match(paste(n, dlt), paste(cells$n, cells$dlt))]
}

table_2_differences <- function() {
  unequal <- function(design, row) {
    moves <- strsplit(row, "")[[1]]
    n <- length(moves) - 1
    count_unequal(substr(table_decisions(design, n, 0:n), 1, 1), moves)
  }
  c(
    "i3+3 at 0.3" = unequal(i3p3_design(0.3), "EESDDDD"),
    "mTPI at 0.3" = unequal(mtpi_design(0.3), "EESSDDD"),
    "mTPI-2 at 0.3" = unequal(mtpi2_design(0.3), "EESDDDD"),
    "i3+3 at 0.17" = unequal(i3p3_design(0.17), "ESDD"),
    "mTPI at 0.17" = unequal(mtpi_design(0.17), "ESDD"),
    "mTPI-2 at 0.17" = unequal(mtpi2_design(0.17), "EDDD")
  )
}

figure_1_differences <- function() {
  figure <- paper_file("figure_1")
  stopifnot(nrow(figure) == sum(1:15 + 1))
  figure$decision[figure$patients == 4 & figure$dlts == 3] <- "DU"
  ours <- table_decisions(i3p3_design(0.3), figure$patients, figure$dlts)
  setNames(as.numeric(ours != figure$decision), paste(figure$dlts, "of", figure$patients))
}

# Both give a row for each scenario.
appendix_c_column <- function(name, target, column) {
  rows <- paper_file("appendix_c_doses")
  matrix(rows[rows$design == name & rows$target == target, column], ncol = 6, byrow = TRUE)
}
exact_by_scenario <- function(oc, column) {
  matrix(as.data.frame(oc)[[column]], ncol = 6, byrow = TRUE)
}

appendix_c_differences <- function() {
  unlist(lapply(paper_targets, function(target) {
    designs <- i3p3_paper_designs(target)
    compared <- c("i3+3", "mTPI", "mTPI-2", "3+3", "BOIN", "CRM")
    rms_z <- vapply(compared, function(name) {
      # Two designs were run on the rates of Appendix A, the rest on those printed in Appendix C.
      on_a <- name %in% c("i3+3", "BOIN")
      truth <- if (on_a) i3p3_scenarios(target) else appendix_c_column(name, target, "true_tox")
      ours <- exact_by_scenario(i3p3_exact(designs[[name]], truth), "selection")
      gap <- appendix_c_column(name, target, "selection") - ours
      sqrt(mean(gap^2 / ((ours * (1 - ours) + 0.001) / 1000)))
    }, 0)
    setNames(rms_z, paste(compared, "at", target))
  }))
}

inferred_residuals <- function(row) {
  sizes <- switch(row$cohort_size, random = 2:5, "6" = 1:6, as.integer(row$cohort_size))
  if (row$n_max == 28) sizes <- 1:4
  table_3_residuals(row, sizes, outside = if (row$ei_lower == 0.27) 0.33)
}

# `known` is the residual that is expected in each of the `columns`.
table_3_differences <- function(targets, columns = 1:6, known = 0) {
  table <- paper_file("table_3")
  stopifnot(nrow(table) == 22)
  rows <- which(table$target %in% targets)
  largest <- vapply(rows, function(i) max(abs(inferred_residuals(table[i, ])[columns] - known)), 0)
  setNames(largest, paste("row", rows))
}

table_3_at_017 <- function(column, known, bound) {
  new_check(
    sprintf("Mean %s of i3+3 in the 5 rows with target 0.17", column),
    paste0("The paper's Table 3", if (known != 0) {
      sprintf(paste(
        ". The paper is lower by about %s; see the vignette table-3. This check shows that the",
        "difference has not changed; it does not show agreement"
      ), -known)
    }),
    paste0("Absolute difference", if (known != 0) " from that known difference"), bound,
    function() table_3_differences(0.17, column, known)
  )
}

paper_checks <- function() {
  list(
    "paper-table-2" = new_check(
      "Decisions of i3+3, mTPI and mTPI-2", "The paper's Table 2", "Cells that differ", 0,
      table_2_differences
    ),
    "paper-figure-1" = new_check(
      "The decision table of i3+3 at target 0.3, for up to 15 patients",
      paste(
        "The paper's Figure 1, with one misprint corrected: 3 DLTs in 4 patients is DU by the",
        "paper's own rule, as Pr(p > 0.3) is 0.969"
      ),
      "Cells that differ", 0, figure_1_differences
    ),
    "paper-appendix-c" = new_check(
      "Exact probabilities of selection by six designs, in 42 scenarios",
      "The paper's Appendix C, from 1,000 simulated trials of each",
      "Root mean square of the differences in standard errors; near 1 is simulation error alone",
      1.3, appendix_c_differences, strict = TRUE
    ),
    "paper-table-3" = new_check(
      "Means and SDs of safety, reliability and toxicity in the 17 rows with targets 0.1 and 0.3",
      paste(
        "The paper's Table 3, under three inferences: its safety counts DLTs, one interval left",
        "out 0.33, and the rows for cohorts of 4 (28 patients) and of 6 had random sizes"
      ),
      "Absolute difference; the bound is 4 standard errors of 14,000 trials", 4 * 0.5 / sqrt(14000),
      function() table_3_differences(c(0.1, 0.3))
    ),
    "paper-table-3-toxicity" = table_3_at_017("toxicity", 0, 0.002),
    "paper-known-gap-safety" = table_3_at_017("safety", -0.02, 0.005),
    "paper-known-gap-reliability" = table_3_at_017("reliability", -0.05, 0.01)
  )
}
