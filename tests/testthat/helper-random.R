# Random designs and logs with dates, on top of inst/qualify/random.R. Call under a seed.

# A design with a window, and any of the settings of calendar time. A cohort's size is not drawn at
# random, since the advice cannot know the draw.
random_dated_design <- function(kind, edited = TRUE) {
  design <- random_design(kind, 15)
  rules <- c("wait", intersect(c("predict", "tite", "rolling"), design_kind(design)$capabilities))
  changes <- list(window = 28, pending = sample(rules, 1), late_dlt = pick("count", "report"))
  if (supports(design, "backfill") && pick(TRUE, FALSE)) {
    from <- pick(NULL, level_of(design, sample(length(design$doses), 1)))
    changes$backfill <- i3p3_backfill(
      pick(4, 12), pick(TRUE, FALSE), pick(Inf, 2), from, pick("pool", "lowest")
    )
  }
  changes$stagger <- random_stagger()
  changes$stagger_all <- !is.null(changes$stagger) && pick(TRUE, FALSE)
  if (changes$pending == "rolling") changes$variant <- "expand"
  if (!is.null(design[["overrides"]]) && (!edited || changes$pending == "tite")) {
    changes["overrides"] <- list(NULL)
  }
  if (is_random_cohort(design$cohort_size)) changes$cohort_size <- 3
  suppressWarnings(update_design(design, changes))
}

# A dated log that follows no design: cohorts of any size at nearby doses, often too soon, with
# backfill, late DLTs and patients who leave on a known or unknown day.
untidy_log <- function(design, cohorts = 5) {
  position <- pmin(pmax(cumsum(sample(-1:1, cohorts, TRUE, 1:3)), 1), length(design$doses))
  cohort <- rep(seq_len(cohorts), sample(4, cohorts, TRUE))
  count <- length(cohort)
  start <- as.Date("2026-01-01") + cumsum(sample(c(0, 1, 3, 10, 30), count, TRUE))
  outcome <- sample(c("no", "yes", "NE"), count, TRUE, c(5, 4, 1.5))
  outcome[1] <- "no"
  after <- function(chosen, days) start + ifelse(chosen, sample(days, count, TRUE), NA)
  data.frame(
    level = level_of(design, position[cohort]), cohort = cohort, dlt = outcome,
    backfill = cohort %in% (1 + which(runif(cohorts) < 0.15)), start_date = start,
    dlt_date = after(outcome == "yes", 1:36),
    left_date = after(outcome == "NE", c(1:27, rep(NA, 9)))
  )
}
