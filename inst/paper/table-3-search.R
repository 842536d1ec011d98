# Which one change to a true rate best reproduces the paper's Table 3 at target 0.17?
# vignette("table-3") runs this search and explains it.
#
# The result is FITTED to the published numbers. It is a diagnosis, and no function uses it. Nothing
# is simulated, so there is no seed.

# Two readings of the true MTD when no dose is in the EI. The paper states the first. They agree
# unless rates tie or fall with dose. Each gives a key to maximise among the doses under the target.
mtd_rules <- list(
  dose = function(rates) col(rates),
  rate = function(rates) rates
)

# The three measures, with a row for each row of `rates`. Safety is the share of DLTs.
score_rates <- function(row, rates, rule) {
  ei <- c(row$ei_lower, row$ei_upper)
  design <- i3p3::i3p3_design(row$target, ei = ei, n_max = row$n_max)
  # A changed rate can make toxicity fall with dose, which the package warns of.
  oc <- suppressWarnings(i3p3::i3p3_exact(design, unname(rates), threads = 1), "i3p3_warning")
  by_dose <- lapply(
    as.data.frame(oc)[c("selection", "patients", "dlts")], matrix, nrow(rates), byrow = TRUE
  )
  inside <- rates >= ei[1] & rates <= ei[2]
  under <- rates < row$target
  fallback <- max.col(ifelse(under, mtd_rules[[rule]](rates), -1), "last")
  mtd <- inside | (rowSums(inside) == 0 & under & col(rates) == fallback)
  highest <- ifelse(rowSums(mtd) > 0, max.col(mtd, "last"), 0)
  none <- 1 - rowSums(by_dose$selection)
  cbind(
    safety = rowSums(by_dose$dlts * (col(rates) <= highest)) / rowSums(by_dose$dlts),
    reliability = ifelse(highest > 0, rowSums(by_dose$selection * mtd), none),
    toxicity = rowSums(by_dose$dlts) / rowSums(by_dose$patients)
  )
}

# Each true rate, changed in turn to each of `values` that it does not already have.
single_changes <- function(rates, values) {
  changes <- expand.grid(
    to = values, dose = seq_len(ncol(rates)), scenario = rownames(rates), stringsAsFactors = FALSE
  )
  changes$from <- rates[cbind(match(changes$scenario, rownames(rates)), changes$dose)]
  changes[changes$from != changes$to, c("scenario", "dose", "from", "to")]
}

# `changes`, best first, with the root mean square of their differences from the means and standard
# deviations in `rows` of Table 3.
rank_changes <- function(rows, rates, changes, rule) {
  scenario <- match(changes$scenario, rownames(rates))
  changed <- rates[scenario, , drop = FALSE]
  changed[cbind(seq_along(scenario), changes$dose)] <- changes$to
  gaps <- lapply(split(rows, seq_len(nrow(rows))), function(row) {
    before <- score_rates(row, rates, rule)
    after <- score_rates(row, changed, rule)
    lapply(colnames(before), function(name) {
      each <- matrix(before[, name], length(scenario), nrow(rates), byrow = TRUE)
      each[cbind(seq_along(scenario), scenario)] <- after[, name]
      means <- rowMeans(each)
      sds <- sqrt(rowSums((each - means)^2) / (ncol(each) - 1))
      c(means - row[[name]], sds - row[[paste0(name, "_sd")]])
    })
  })
  changes$rms <- sqrt(rowMeans(matrix(unlist(gaps), nrow(changes))^2))
  changes[order(changes$rms), ]
}
