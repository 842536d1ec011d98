# The models' posteriors by R's adaptive quadrature.

# The integral of a unimodal function with its mode near `centre`, in pieces so that none is missed.
integrate_around <- function(f, centre, scale, upper = Inf) {
  cuts <- c(-Inf, centre + scale * c(-100, -20, -5, -1, 0, 1, 5, 20, 100), Inf)
  cuts <- c(cuts[cuts < upper], upper)
  pieces <- vapply(seq_along(cuts)[-1], function(i) {
    integrate(f, cuts[i - 1], cuts[i], rel.tol = 1e-9, abs.tol = 1e-12, stop.on.error = FALSE)$value
  }, 0)
  sum(pieces)
}

# A row for each of `b`, and a column per dose.
ref_crm_log_rates <- function(design, b) {
  theta <- exp(pmin(pmax(b, -300), 300))
  if (design$model == "power") {
    return(outer(theta, log(design$skeleton)))
  }
  plogis(3 + outer(theta, qlogis(design$skeleton) - 3), log.p = TRUE)
}

# The posterior Pr(p < rate) at one dose.
ref_model_cdf <- function(design, n, x, dose, rate) {
  if (design$kind == "blrm") {
    design$ei <- c(rate, rate)
    return(ref_blrm_grid(design, n, x)[1, dose])
  }
  gap <- function(b) ref_crm_log_rates(design, b)[dose] - log(rate)
  1 - ref_crm(design, n, x)$cdf(uniroot(gap, c(-20, 20), tol = 1e-10)$root)
}

ref_crm <- function(design, n, x) {
  log_density <- function(b) {
    log_p <- ref_crm_log_rates(design, b)
    drop(log_p %*% x + log(-expm1(log_p)) %*% (n - x)) - b^2 / (2 * design$prior_var)
  }
  rough <- (-120:120 / 4)[which.max(log_density(-120:120 / 4))]
  peak <- optimize(log_density, rough + c(-0.25, 0.25), maximum = TRUE)
  density <- function(b) exp(log_density(b) - peak$objective)
  total <- integrate_around(density, peak$maximum, 0.3)
  list(
    mean = integrate_around(function(b) b * density(b), peak$maximum, 0.3) / total,
    cdf = function(at) integrate_around(density, peak$maximum, 0.3, at) / total
  )
}

blrm_log_density <- function(design, n, x) {
  prior <- design$prior
  log_dose <- log(design$doses / design$ref_dose)[n > 0]
  function(a, b) {
    eta <- a + outer(exp(b) + 0 * a, log_dose)
    u <- (a - prior$mean[1]) / prior$sd[1]
    v <- (b - prior$mean[2]) / prior$sd[2]
    drop(plogis(eta, log.p = TRUE) %*% x[n > 0] + plogis(-eta, log.p = TRUE) %*% (n - x)[n > 0]) -
      (u^2 - 2 * prior$cor * u * v + v^2) / (2 * (1 - prior$cor^2))
  }
}

# Nested integrate(). Returns function(level, rate): the posterior Pr(p < rate) at that level.
ref_blrm <- function(design, n, x) {
  log_density <- blrm_log_density(design, n, x)
  peak <- optim(design$prior$mean, function(at) -log_density(at[1], at[2]))
  reach <- peak$par[2] + design$prior$sd[2] * c(-7, -2, -0.5, 0.5, 2, 7)
  mass <- function(upper) {
    row <- Vectorize(function(b) {
      mode <- optimize(log_density, peak$par[1] + c(-300, 300), b = b, maximum = TRUE)
      if (mode$objective + peak$value < -30) {
        return(0)
      }
      integrate_around(function(a) exp(log_density(a, b) + peak$value), mode$maximum, 0.5, upper(b))
    })
    sum(vapply(2:6, function(i) {
      integrate(row, reach[i - 1], reach[i], rel.tol = 1e-6, abs.tol = 1e-7)$value
    }, 0))
  }
  total <- mass(function(b) Inf)
  function(level, rate) {
    mass(function(b) qlogis(rate) - exp(b) * log(design$doses[level] / design$ref_dose)) / total
  }
}

# Quick enough for whole trials: a fixed grid. Gives Pr(p < each end of the EI), a column per dose.
ref_blrm_grid <- function(design, n, x) {
  prior <- design$prior
  a <- prior$mean[1] + prior$sd[1] * seq(-6, 6, length.out = 301)
  b <- prior$mean[2] + prior$sd[2] * seq(-5, 5, length.out = 41)
  density <- exp(outer(a, b, blrm_log_density(design, n, x)))
  below <- apply(density, 2, cumsum) - density / 2
  cuts <- outer(qlogis(design$ei), rep(1, length(n)))
  slopes <- outer(c(1, 1), log(design$doses / design$ref_dose))
  rows <- lapply(
    seq_along(b), function(j) approx(a, below[, j], cuts - exp(b[j]) * slopes, rule = 2)$y
  )
  matrix(Reduce(`+`, rows) / sum(density), 2)
}
