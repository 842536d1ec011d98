# An expansion's bounds as a table, with the probability that each closes a good arm and a bad one.

expansion_table <- function(expansion) {
  closure <- rbind(
    if (has_toxicity_bound(expansion)) closure_rows(expansion, "toxicity"),
    if (has_futility_bound(expansion)) closure_rows(expansion, "futility")
  )
  new_object(
    list(bounds = expansion_bounds(expansion), closure = closure, expansion = expansion),
    c("i3p3_expansion_table", "i3p3_result")
  )
}

# One arm under one bound, at true rates on both sides of its limit. Own bounds may have no limit.
closure_rows <- function(expansion, bound) {
  limit <- expansion[[c(toxicity = "tox_limit", futility = "response_limit")[[bound]]]] %||% 0.2
  rates <- unique(pmin(c(limit / 2, limit, limit + 0.1, limit + 0.2), 1))
  other <- list(
    toxicity = c("response_limit", "futile_at"), futility = c("tox_limit", "false_stop", "toxic_at")
  )
  expansion[c(other[[bound]], "utility")] <- list(NULL)
  expansion <- arms_alone(expansion, 1L)
  truth <- list(dlt = t(rates), event = t(rates), response = t(rates), odds_ratio = 1)
  arm <- run_expansion(expansion, truth)$by_dose$means
  new_frame(list(
    bound = rep(bound, length(rates)), rate = rates,
    closed = arm$closed_toxic + arm$closed_futile, patients = arm$expansion_patients
  ))
}

#' @export
as.data.frame.i3p3_expansion_table <- function(x, ...) x$bounds

# The rate of `count` in `n`, with its exact (Clopper-Pearson) 95% interval. NA where `n` is 0.
exact_interval <- function(count, n) {
  ends <- list(
    rate = count / n, lower = stats::qbeta(0.025, count, n - count + 1),
    upper = stats::qbeta(0.975, count + 1, n - count)
  )
  lapply(ends, replace, n == 0L, NA_real_)
}
