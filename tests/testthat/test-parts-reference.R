# Linked parts against plain R, against the advice, and against designs on fewer doses.

for (rule in c("wait", "predict", "tite_boin", "tite_crm", "backfill")) {
  test_that(paste("given the same patients, plain R runs the same two parts:", rule), {
    skip_on_cran()
    withr::local_seed(20 + nchar(rule))
    for (i in 1:8) {
      parts <- list(
        a = random_timed_design(pick("wait", "wait", "tite_boin", "predict", "backfill")),
        b = random_timed_design(rule)
      )
      needs <- random_needs(parts$b, parts$a)
      trial <- i3p3_parallel(
        a = parts$a, b = parts$b, needs = list(b = list(a = needs)),
        together = pick(TRUE, TRUE, TRUE, FALSE), when_held = pick("wait", "stay")
      )
      truth <- lapply(parts, function(design) sort(runif(length(design$doses), 0.02, 0.45)))
      paces <- lapply(parts, function(design) {
        waits <- identical(design$pending, "wait")
        list(hold = waits && pick(TRUE, FALSE), halt = pick(TRUE, FALSE), review = pick(0, 0, 4))
      })
      accrual <- lapply(paces, function(pace) {
        do.call(
          i3p3_accrual, c(list(1, pick(3, 5.5, 14), "fixed", not_evaluable = pick(0, 0.15)), pace)
        )
      })
      oc <- i3p3_simulate(
        trial, truth, accrual = accrual, true_response = truth, n_trials = 1, keep_trials = TRUE
      )
      plain_run <- function(name, ...) {
        ours <- oc$trials[oc$trials$part == name, ]
        fates <- ifelse(ours$evaluable, c("N", "T")[ours$dlt + 1], "X")
        fate <- function(k, at) {
          k <- min(k, nrow(ours))
          list(fate = fates[k], days = ours$followup[k], response = ours$response[k] == 1)
        }
        gap <- function() accrual[[name]]$per
        plain <- do.call(ref_timed_trial, c(paces[[name]], list(parts[[name]], gap, fate, ...)))
        expect_equal(ours$level, as.double(plain$patients$dose))
        expect_equal(days_of(ours), as.double(plain$patients$start))
        expect_equal(ours$mtd[1], as.integer(plain$mtd))
        figures <- summary(oc$parts[[name]])
        expect_within(figures$days_to_open, plain$opened, 0.001)
        expect_within(figures$duration, plain$duration, 0.001)
        expect_equal(figures$never_opened, as.double(nrow(ours) == 0))
        plain
      }
      leader <- plain_run("a")
      follower <- plain_run("b", limits = ref_limits(
        parts$a, leader, paces$a$halt, needs, trial$together, trial$when_held == "stay"
      ))
      ends <- c(leader$duration, follower$opened + follower$duration)
      expect_within(oc$whole$duration, max(ends), 0.001)
    }
  })
}

test_that("with `halt`, simulated parts agree with the advice at every first dose", {
  skip_on_cran()
  local_readings_kept()
  withr::local_seed(26)
  for (kind in c(kinds, "three_plus_three", "i3p3")) {
    parts <- lapply(
      c(a = pick("i3p3", "boin", "three_plus_three"), b = kind, c = "i3p3"), random_part
    )
    expansion <- pick(NULL, NULL, rehearsal_expansion(parts$b))
    parts$b <- suppressWarnings(update_design(parts$b, list(expansion = expansion)))
    needs <- list(
      b = list(a = random_needs(parts$b, parts$a)), c = list(b = random_needs(parts$c, parts$b))
    )
    if (pick(TRUE, FALSE)) needs$c$a <- random_needs(parts$c, parts$a)
    trial <- do.call(i3p3_parallel, c(parts, list(
      needs = needs, together = pick(TRUE, TRUE, TRUE, FALSE), when_held = pick("wait", "stay")
    )))
    accrual <- lapply(parts, function(design) {
      i3p3_accrual(
        pick(2, 6), not_evaluable = pick(0, 0.2), hold = pick(FALSE, TRUE), halt = TRUE,
        review = pick(0, 0, 9)
      )
    })
    truth <- lapply(parts, function(design) random_truth(design) / 2)
    expect_parts_replayed(i3p3_simulate(
      trial, truth, accrual = accrual, true_response = truth, n_trials = 1, keep_trials = TRUE,
      true_event = if (!is.null(expansion) && !monitors_dlt(expansion)) truth["b"]
    ))
  }
})

test_that("a part that starts after its leader is a mixture of its design on fewer doses", {
  skip_on_cran()
  leader <- i3p3_design(0.3, n_max = 12, window = 28)
  truth <- list(a = c(0.1, 0.2, 0.3, 0.45), b = c(0.1, 0.2, 0.3, 0.4))
  mtds <- i3p3_exact(leader, truth$a)$by_dose$selection
  makers <- list(
    function(k) boin_design(0.3, doses = 1:k, n_max = 12, stop_at_n = 6, window = 28),
    function(k) i3p3_design(0.3, doses = 1:k, n_max = 12, start = min(k, 2), window = 28),
    function(k) mtpi2_design(0.3, doses = 1:k, n_max = 9, titration = TRUE, window = 28),
    function(k) g3_design(0.3, doses = 1:k, n_max = 12, window = 28),
    function(k) three_plus_three_design(0.3, doses = 1:k, window = 28),
    function(k) three_plus_three_design(0.3, doses = 1:k, variant = "previous", window = 28),
    function(k) crm_design(0.3, doses = 1:k, skeleton = (1:k) / 10, n_max = 9, window = 28)
  )
  for (make in makers) {
    trial <- i3p3_parallel(
      a = leader, b = make(4), needs = list(b = list(a = 1:4)), together = FALSE
    )
    columns <- c("selection", "patients", "dlts")
    mixture <- Reduce(`+`, lapply(1:4, function(k) {
      own <- as.matrix(suppressWarnings(i3p3_exact(make(k), truth$b[1:k]))$by_dose[columns])
      mtds[k] * rbind(own, matrix(0, 4 - k, 3))
    }))
    exact <- i3p3_exact(trial, truth)$parts$b
    expect_within(as.matrix(exact$by_dose[columns]), mixture, 1e-9)
    # The simulators reach it in two other ways.
    figures <- c(measures, "never_opened")
    for (accrual in list(NULL, i3p3_accrual(3))) {
      oc <- i3p3_simulate(trial, truth, accrual = accrual, n_trials = 2e4, seed = 1)$parts$b
      errors <- unlist(oc$by_scenario[paste0(figures, "_se")]) + 1e-9
      expect_within(unlist(oc$by_scenario[figures] - exact$by_scenario[figures]) / errors, 0, 4)
    }
  }
})
