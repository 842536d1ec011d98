# A second implementation of an expansion's rules, in plain R.

# The arms after an escalation whose patients have a `dose` and a known `response`.
reference_arms <- function(e, mtd, dose, response) {
  arms <- sort(unique(pmax(mtd - (e$below %||% (seq_len(e$arms) - 1)), 1)))
  is_active <- function(d) sum(dose == d) >= e$min_n && mean(response[dose == d]) >= e$active - 1e-9
  if (!is.null(e$active)) arms[1] <- min(arms[1], Filter(is_active, seq_len(mtd)))
  arms
}

# The probability that one arm reaches one of `bounds` at its `looks`.
reference_crossing <- function(looks, bounds, rate) {
  open <- 1
  for (k in seq_along(looks)) {
    step <- diff(c(0, looks))[k]
    paths <- outer(open, dbinom(0:step, step, rate))
    open <- as.vector(tapply(paths, row(paths) + col(paths), sum))
    open[seq_along(open) > bounds[k]] <- 0
  }
  1 - sum(open)
}

# With Inf and -Inf where no count closes an arm.
reference_bounds <- function(e) {
  first <- function(closes) {
    vapply(e$looks, function(n) min(Inf, which(closes(0:n, n)) - 1), 0)
  }
  tail <- function(x, n) pbinom(x - 1, n, e$tox_limit, lower.tail = FALSE)
  toxic_at <- rep(Inf, length(e$looks))
  if (!is.null(e$toxic_at)) {
    toxic_at <- replace(e$toxic_at, is.na(e$toxic_at), Inf)
  } else if (!is.null(e$false_stop)) {
    for (level in sort(unlist(lapply(e$looks, function(n) tail(0:n, n))))) {
      bounds <- first(function(x, n) tail(x, n) <= level * (1 + 1e-10))
      if (reference_crossing(e$looks, bounds, e$tox_limit) > e$false_stop + 1e-10) break
      toxic_at <- bounds
    }
  } else if (!is.null(e$tox_limit)) {
    toxic_at <- first(function(x, n) {
      pbeta(e$tox_limit, 1 + x, 1 + n - x, lower.tail = FALSE) > e$tox_cutoff + 1e-10
    })
  }
  futile_at <- vapply(e$looks, function(n) {
    low <- pbeta(e$response_limit %||% 0, 1 + 0:n, 1 + n - 0:n) > (e$futility_cutoff %||% 1) + 1e-10
    max(-Inf, which(low) - 1)
  }, 0)
  if (!is.null(e$futile_at)) futile_at <- replace(e$futile_at, is.na(e$futile_at), -Inf)
  list(toxic_at = toxic_at, futile_at = futile_at)
}

# Toxicity only, neither, both, response only.
reference_cells <- function(p, q, odds_ratio) {
  ends <- c(max(0, p + q - 1), min(p, q))
  gap <- function(b) b * (1 - p - q + b) - odds_ratio * (p - b) * (q - b)
  both <- if (diff(ends) < 1e-12) ends[2] else uniroot(gap, ends, tol = 1e-13)$root
  pmax(c(p - both, 1 - p - q + both, both, q - both), 0)
}

# Takes the trials through their looks. Gives each one's `chosen` arm (0 for none), and matrices of
# its arms' `patients` and `closed` (0 open, 1 toxic, 2 futile). `pooled` has more patients for the
# choice, in the same form.
reference_expansion <- function(e, outcomes, pooled = list(NULL)) {
  bounds <- reference_bounds(e)
  trials <- nrow(outcomes[[1]])
  closed <- patients <- matrix(0, trials, length(outcomes))
  for (k in seq_along(e$looks)) {
    lower_toxic <- logical(trials)
    for (arm in seq_along(outcomes)) {
      seen <- outcomes[[arm]][, seq_len(e$looks[k]), drop = FALSE]
      open <- closed[, arm] == 0
      patients[open, arm] <- e$looks[k]
      lower_toxic <- lower_toxic | open & rowSums(seen == 1 | seen == 3) >= bounds$toxic_at[k]
      closed[open & rowSums(seen >= 3) <= bounds$futile_at[k], arm] <- 2
      closed[open & lower_toxic, arm] <- 1
    }
  }
  outcomes <- Map(cbind, outcomes, pooled)
  scores <- vapply(outcomes, function(x) {
    if (is.null(e$utility)) {
      return(rowMeans(x >= 3))
    }
    (rowSums(matrix(e$utility[x], trials)) + sum(e$utility) / 4) / (ncol(x) + 1)
  }, numeric(trials))
  scores <- replace(matrix(scores, trials), closed > 0, -Inf)
  if (e$pool) scores[, vapply(outcomes, ncol, 0) < e$min_n] <- -Inf
  margin <- if (is.null(e$utility)) e$margin else 0
  near <- scores > -Inf & scores >= apply(scores, 1, max) - margin - 1e-9
  list(chosen = max.col(near, "first") * (rowSums(near) > 0), patients = patients, closed = closed)
}

# The exact results of an expansion of a few patients, from a list of all its courses.
enumerated_expansion <- function(e, tox, response, odds_ratio) {
  arms <- seq_len(e$arms)
  arm_of <- rep(arms, each = e$n)
  courses <- as.matrix(expand.grid(rep(list(1:4), length(arm_of))))
  cells <- Map(reference_cells, tox, response, odds_ratio)
  weight <- Reduce(`*`, lapply(seq_along(arm_of), function(j) cells[[arm_of[j]]][courses[, j]]))
  plain <- reference_expansion(e, lapply(arms, function(arm) courses[, arm_of == arm]))
  by_course <- list(
    recommended = outer(plain$chosen, arms, "=="), expansion_patients = plain$patients,
    closed_toxic = plain$closed == 1
  )
  lapply(by_course, function(x) colSums(weight * x))
}
