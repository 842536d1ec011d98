# The numbers of a protocol. Each *finding* is a list that holds a result and `code`, the lines of
# the protocol's script that reproduce it.

# Scenarios up to this number are shown one by one, and more are summarised.
listed_scenarios <- 20L

# The search for a worst case takes thousands of curves through the graph, so it gets a small one.
worst_case_states <- 3e5

# `request` holds the arguments of i3p3_report() that are for a protocol. Returns:
#   sections        the names of the sections to write
#   design, name    the design with its doses listed, and its label
#   others          the designs to compare it with, from with_matched_designs()
#   assumed         TRUE if neither the design nor the scenarios gave the number of doses
#   scenarios       as from check_scenarios(), with `responses` laid out like their `rates`
#   assumed_rates   TRUE if the user gave no scenarios
#   goals           from check_goals()
#   accrual, job
# and, where a section needs them:
#   main, rivals, sizes, goal, worst, frequencies, sensitivity  findings
#   expansion       from expansion_findings()
#   timed           the findings in calendar time of the design and the others
#   table_size      the number of patients at which the decision table ends
#   example, paths  for the appendices
#   part, leaders   for one of several parts: its name, and those of the parts that it needs
#   stays           whether it stays at an allowed dose while it is held
#   joint           its finding with the expansion, from the study of all the parts
protocol_findings <- function(design, request, job) {
  findings <- protocol_inputs(design, request)
  design <- findings$design
  scenarios <- findings$scenarios
  wanted <- function(name) has_section(findings, name)

  # Once a simulation has drawn a seed, it serves all that follow.
  study <- function(subject, code, name, cases = scenarios, timed = depends_on_time(subject)) {
    scored <- job
    if (!share_aim(list(design, subject))) scored$scored_by <- check_scored_by(design)
    found <- study_finding(subject, code, name, cases, scored, if (timed) findings$accrual)
    job$seed <<- found$oc$seed %||% job$seed
    found
  }
  if (wanted("characteristics")) {
    findings <- c(findings, design_findings(design, findings$others, study, wanted("duration")))
  }
  if (needs_simulation(design[["expansion"]])) job$seed <- check_seed(job$seed)
  findings$expansion <- expansion_findings(findings, request, job)
  findings$sizes <- if (wanted("sample_size")) size_findings(design, study)
  findings$worst <- if (wanted("worst_case")) worst_finding(design, request$toxic_rate, study, job)
  findings <- c(findings, decision_findings(findings, job))
  findings$sensitivity <- if (wanted("characteristics")) sensitivity_finding(design, study)
  findings$goal <- escalation_goal(findings, job)
  findings$example <- if (wanted("example")) example_trial(design)
  findings$paths <- if (wanted("paths")) first_paths(design)
  c(findings, list(job = job))
}

decision_findings <- function(findings, job) {
  design <- findings$design
  if (!has_section(findings, "conduct")) {
    NULL
  } else if (supports(design, "table")) {
    size <- likely_at_dose(design, findings$scenarios, findings$accrual, job, follows(findings))
    list(table_size = size)
  } else {
    list(frequencies = frequency_finding(design, findings$scenarios, job))
  }
}

# defaults(design, count) gives the scenarios if the user gave none.
protocol_inputs <- function(design, request, defaults = default_scenarios) {
  request$compare <- check_compare(request$compare)
  if (!is.null(request$toxic_rate)) check_probability(request$toxic_rate, "toxic_rate", allow = 1)
  sections <- check_sections(request$sections, request)
  true_tox <- request$true_tox
  assumed <- dose_count(design) == 0L && is.null(true_tox)
  count <- if (assumed) max(6L, fewest_doses(design)) else dose_count(design)
  scenarios <- check_scenarios(true_tox %||% defaults(design, count), list(design))
  if (dose_count(design) == 0L) design <- amended(design, doses = seq_len(nrow(scenarios$rates)))
  others <- lapply(lapply(request$compare, check_rival, design, request$accrual), without_expansion)
  designs <- resolve_designs(c(list(design), others), list(), i3p3_report)
  accrual <- check_timing(request$accrual, designs)
  rates <- function(name) other_rates(name, request[[name]], true_tox, designs)
  scenarios$responses <- check_true_response(
    rates("true_response"), accrual, designs, scenarios$rates
  )
  scenarios$events <- rates("true_event")
  list(
    sections = sections, design = design, name = names(designs)[1L],
    others = with_matched_designs(designs[-1L], design), assumed = assumed, scenarios = scenarios,
    accrual = accrual, assumed_rates = is.null(true_tox),
    goals = check_goals(request, design, sections)
  )
}

# The operating characteristics of each design and, if `timed`, those in calendar time.
design_findings <- function(design, others, study, timed) {
  codes <- c("design", sprintf("other%d", seq_along(others)))
  results <- c("oc", sprintf("oc_%s", codes[-1L]))
  each <- unname(Map(study, c(list(design), others), lapply(codes, as.name), results))
  in_time <- function(found, code) {
    if (is.null(found$oc$accrual)) {
      study(found$oc$designs[[1L]], as.name(code), sub("oc", "timed", found$name), timed = TRUE)
    } else {
      found[c("oc", "name")]
    }
  }
  list(main = each[[1L]], rivals = each[-1L], timed = if (timed) Map(in_time, each, codes))
}

# The design's own warnings were given when it was made.
amended <- function(design, ...) suppressWarnings(update_design(design, list(...)))

check_timing <- function(accrual, designs) {
  timed <- Position(depends_on_time, designs)
  if (is.null(accrual) && !is.na(timed)) {
    abort_i3p3(
      sprintf(
        "`accrual` is missing, and the results of design %s depend on when patients arrive.",
        quote_text(names(designs)[timed])
      ),
      "For 3 patients in 30 days: `accrual = i3p3_accrual(rate = 3, per = 30)`.",
      class = "i3p3_needs_accrual", argument = "accrual"
    )
  }
  check_accrual(accrual, designs)
}

# Curves that are straight on the logit scale, steep enough that only the named dose is on target.
default_scenarios <- function(design, count) {
  ends <- stats::qlogis(design$ei)
  centre <- stats::qlogis(design$target)
  step <- max(0.7, 1.5 * abs(ends - centre))
  levels <- seq_len(count)
  mtds <- unique(round(seq(1L, count, length.out = min(count, 5L))))
  logits <- rbind(
    ends[2L] + step * (levels + 1) / 2,
    centre + step * outer(-mtds, levels, `+`),
    ends[1L] - step * (rev(levels) + 1) / 2
  )
  rates <- round(stats::plogis(logits), if (design$target < 0.1) 4L else 2L)
  rates[cbind(seq_along(mtds) + 1L, mtds)] <- design$target
  rownames(rates) <- c("All too toxic", paste("MTD at level", level_of(design, mtds)), "All safe")
  rates
}

# The arguments of i3p3_simulate() that fix a simulated result.
effort_of <- function(result) result[c("n_trials", "seed")]

# `code` is the script's expression for the design, and `name` its name for the result. The script
# calls the scenarios `true_tox`, unless they have a `code` of their own.
study_finding <- function(design, code, name, scenarios, job, accrual) {
  designs <- under_own_name(design)
  timing <- NULL
  if (!is.null(accrual)) {
    job[c("method", "accrual", "true_response")] <- list("simulation", accrual, scenarios$responses)
    timing <- list(
      accrual = quote(accrual),
      true_response = if (!is.null(job$true_response)) quote(true_response)
    )
  }
  oc <- exact_or_simulated(designs, scenarios, job)
  subject <- list(
    code, scenarios$code %||% quote(true_tox),
    scored_by = if (!is.null(job$scored_by)) quote(design)
  )
  run <- if (oc$method == "exact") {
    make_call("i3p3_exact", c(subject, max_states = job$max_states))
  } else {
    make_call("i3p3_simulate", c(subject, effort_of(oc), timing))
  }
  list(oc = oc, name = name, code = filled(assignment(name, run)))
}

# The script's name for the design without its settings of calendar time.
untimed_name <- function(design) if (depends_on_time(design)) quote(untimed) else quote(design)

# The design with about a fifth fewer and a fifth more patients, in whole cohorts.
size_findings <- function(design, study) {
  if (!supports(design, "sample_size")) {
    return(NULL)
  }
  cohort <- utils::tail(cohort_sizes(design), 1L)
  sizes <- design$n_max + c(-1L, 1L) * cohort * max(1L, round(design$n_max / 5 / cohort))
  findings <- lapply(sizes, function(n_max) {
    # A size may be out of range, or clash with another setting.
    resized <- tryCatch(amended(design, n_max = n_max), i3p3_error = function(error) NULL)
    if (!is.null(resized)) {
      study(resized, bquote(i3p3_vary(design, n_max = .(n_max))), paste0("oc_", n_max))
    }
  })
  Filter(Negate(is.null), findings)
}

# Has the `rate` from which a dose counts as toxic, the highest `risk` found of selecting such a
# dose, its `curve`, and the most `patients` found at such doses. `oc` is there if only
# steps were tried.
worst_finding <- function(design, toxic_rate, study, job) {
  rate <- as.double(toxic_rate %||% min(1, signif(design$ei[2L] + 0.05, 6L)))
  limit <- min(job$max_states, worst_case_states)
  worst <- tryCatch(
    i3p3_worst_case(without_time(design), rate, threads = job$threads, max_states = limit),
    i3p3_too_large = function(error) NULL
  )
  if (is.null(worst)) {
    return(worst_step(design, rate, study))
  }
  list(
    rate = rate, risk = worst$risk, patients = worst$patients, curve = worst$true_tox,
    code = code_of(make_call("i3p3_worst_case", list(
      untimed_name(design), rate = rate, max_states = job$max_states
    )))
  )
}

# For a design too large to search: the curves that step from 0 to `rate` at each dose in turn.
worst_step <- function(design, rate, study) {
  count <- dose_count(design)
  steps <- rate * outer(seq_len(count), seq_len(count), "<=")
  cases <- c(check_scenarios(steps, list()), code = quote(steps))
  found <- study(without_time(design), untimed_name(design), "oc_steps", cases)
  rows <- found$oc$by_dose[found$oc$by_dose$true_tox > 0, ]
  sums <- rowsum(rows[c("selection", "patients")], rows$scenario)
  list(
    rate = rate, risk = max(sums$selection), patients = max(sums$patients),
    curve = steps[which.max(sums$selection), ], oc = found$oc,
    code = c(
      sprintf("steps <- %1$s * outer(1:%2$d, 1:%2$d, \"<=\")", plain_number(rate), count),
      found$code,
      "toxic <- subset(as.data.frame(oc_steps), true_tox > 0)",
      "rowsum(toxic[c(\"selection\", \"patients\")], toxic$scenario)"
    )
  )
}

frequency_finding <- function(design, scenarios, job) {
  # Any warning about the scenarios has been given.
  shares <- suppressWarnings(i3p3_decision_frequencies(
    without_time(design), t(scenarios$rates), n_trials = job$n_trials, seed = job$seed,
    threads = job$threads, max_states = job$max_states
  ))
  simulated <- any(shares$cells$method != "exact")
  list(shares = shares, code = code_of(make_call("i3p3_decision_frequencies", c(
    list(untimed_name(design), quote(true_tox)), if (simulated) effort_of(shares),
    list(max_states = job$max_states)
  ))))
}
