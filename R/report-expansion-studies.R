# The numbers of a protocol's expansion, and the lines of its script that reproduce them.

# NULL for a design without an expansion. Otherwise a list of:
#   expansion, table  its rules and bounds
#   arms      results of the expansion alone in `cases`, at the planned size and two others
#   assumed_cases  what `cases` had to assume: "toxicity", "response", both or neither
#   goal      from goal_finding(), if the user gave one
#   whole     the result of the whole trial in the protocol's scenarios, if it has those
#   timed     the same in calendar time, if the protocol has a duration
#   assumed   what `whole` had to assume: "response", "event", both or neither
#   code
expansion_findings <- function(findings, request, job) {
  expansion <- design_expansion(findings$design)
  if (is.null(expansion)) {
    refuse_expansion_rates(request$true_event, request$odds_ratio %||% 1)
    return(NULL)
  }
  odds_ratio <- request$odds_ratio %||% 1
  truth <- scenario_truth(findings, findings$scenarios$events, odds_ratio)
  whole <- findings[["joint"]] %||% whole_trial_finding(findings$main$oc, truth, job, "whole")
  timed <- if (is.null(whole$oc$accrual)) {
    whole_trial_finding(findings$timed[[1L]]$oc, truth, job, "whole_timed")
  }
  expansion <- possible_expansion(findings$design)
  cases <- if (identical(request$arm_tox, "scenarios")) {
    scenario_cases(findings, truth, request$arm_response)
  } else {
    arm_cases(expansion, request$arm_tox, request$arm_response)
  }
  step <- max(1L, round(expansion$n / 5))
  sizes <- intersect(expansion$n + c(0L, -step, step), seq_len(limits$arm_size))
  resized <- lapply(as.integer(sizes), resize_expansion, expansion = expansion)
  names(resized) <- paste(sizes, "per arm")
  arms <- i3p3_exact(
    resized, cases$tox, true_response = cases$response, odds_ratio = odds_ratio,
    threads = job$threads
  )
  goal <- if (!is.null(findings$goals$arms)) {
    goal_finding(
      findings$goals$arms, list(expansion, cases$tox, true_response = cases$response),
      list(
        value_call(expansion), quote(arm_tox),
        true_response = if (!is.null(cases$response)) quote(arm_response)
      ),
      job$threads, list(odds_ratio = if (odds_ratio != 1) odds_ratio)
    )
  }
  code <- c(
    "i3p3_table(planned$expansion)", rates_code("arm_tox", t(cases$tox)),
    if (!is.null(cases$response)) rates_code("arm_response", t(cases$response)),
    assignment("expansions", make_call("list", lapply(resized, value_call))),
    filled(assignment("arms", make_call("i3p3_exact", list(
      quote(expansions), quote(arm_tox), odds_ratio = if (odds_ratio != 1) odds_ratio,
      true_response = if (!is.null(cases$response)) quote(arm_response)
    )))),
    "as.data.frame(arms)", "summary(arms)", goal$code,
    if (!is.null(whole)) whole_trial_code(whole, timed, truth)
  )
  list(
    expansion = expansion, table = expansion_table(expansion), arms = arms, whole = whole$oc,
    timed = if (!is.null(findings$timed)) (timed %||% whole)$oc,
    assumed = if (!is.null(whole)) truth$assumed, assumed_cases = cases$assumed, goal = goal,
    code = code
  )
}

# The user's scenarios for the arms, as the rows of `tox` and `response`. What the user did not give
# is `assumed`.
arm_cases <- function(expansion, tox, response) {
  ours <- arm_scenarios(expansion)
  assumed <- c("toxicity"[is.null(tox)], "response"[is.null(response) && !is.null(ours$response)])
  if (is.null(tox) && is.null(response)) {
    return(c(ours, list(assumed = assumed)))
  }
  # The checks know these rates by the names that they have for an expansion alone.
  renamed <- function(text) gsub("true_(tox|response)", "arm_\\1", text)
  truth <- tryCatch(
    suppressWarnings(lone_truth(
      list(expansion), tox %||% ours$tox[1L, ], response %||% ours$response[1L, ], NULL, 1
    )),
    i3p3_error = function(error) {
      abort_i3p3(
        renamed(error$problem),
        "Give a rate from 0 to 1 for each arm, lowest dose first, and a row for each scenario.",
        argument = renamed(error$argument)
      )
    }
  )
  list(
    tox = named_rows(truth$dlt, truth$names), response = named_rows(truth$response, truth$names),
    assumed = assumed
  )
}

# True rates by arm, with a named row for each situation that the rules should tell apart.
arm_scenarios <- function(expansion) {
  arms <- expansion$arms
  limit <- expansion$tox_limit
  top <- seq_len(arms) == arms
  safe <- signif(limit * seq(to = 2 / 3, by = 1 / 6, length.out = arms), 2L)
  toxic <- signif(min(limit + 0.2, (1 + limit) / 2), 6L)
  weakest <- expansion$response_limit %||% 0.2
  active <- rep(signif(min(weakest + 0.15, (1 + weakest) / 2), 6L), arms)
  rising <- signif(pmin(active + top * (expansion$margin + 0.1), 1), 6L)
  cases <- if (arms == 1L) {
    list("Acceptable" = list(safe, active), "Too toxic" = list(toxic, active))
  } else {
    list(
      "Equally active" = list(safe, active), "Highest arm more active" = list(safe, rising),
      "Highest arm too toxic" = list(replace(safe, top, toxic), rising),
      "All too toxic" = list(rep(toxic, arms), rising)
    )
  }
  if (has_futility_bound(expansion)) cases[["Not active"]] <- list(safe, rep(weakest / 2, arms))
  rates <- function(i) do.call(rbind, lapply(cases, `[[`, i))
  list(tox = rates(1L), response = if (uses_responses(expansion)) rates(2L))
}

# The protocol's scenarios as from expansion_truth(), and which of their rates are `assumed`.
scenario_truth <- function(findings, true_event, odds_ratio) {
  scenarios <- findings$scenarios
  assumed <- assumed_rates(findings$design, scenarios$rates)
  assumed <- Filter(length, assumed[c(is.null(scenarios$responses), is.null(true_event))])
  by_row <- function(rates) if (!is.null(rates)) t(rates)
  truth <- expansion_truth(
    list(design_expansion(findings$design)), scenarios,
    by_row(scenarios$responses %||% assumed$response), true_event %||% by_row(assumed$event),
    odds_ratio
  )
  c(truth, list(assumed = names(assumed)))
}

# As arm_cases(), for the arms that those scenarios lead to.
scenario_cases <- function(findings, truth, response) {
  check_unused(Filter(length, list(arm_response = response)), hint = "The scenarios give it.")
  toxicity <- if (is.null(truth$event)) findings$assumed_rates else "event" %in% truth$assumed
  assumed <- c("toxicity"[toxicity], intersect("response", truth$assumed))
  c(arms_in_scenarios(findings$design, truth), list(assumed = assumed))
}

# `oc` is the result of the escalation alone. An expansion that is simulated runs with it again.
whole_trial_finding <- function(oc, truth, job, name) {
  if (is.null(oc)) {
    return(NULL)
  }
  if (is.null(oc$accrual) && !needs_simulation(oc$designs[[1L]]$expansion)) {
    oc <- with_expansions(oc, truth, job$threads)
  } else {
    job[c("accrual", "seed", "true_response")] <- list(
      oc$accrual, oc$seed %||% job$seed, truth$response
    )
    oc <- simulated_study(
      oc$designs, list(rates = truth$dlt, names = truth$names, truth = truth), job
    )
  }
  list(oc = oc, name = name, code = filled(assignment(name, whole_trial_call(oc, truth, job))))
}

whole_trial_code <- function(whole, timed, truth) {
  in_time <- timed %||% whole
  c(
    if ("response" %in% truth$assumed) rates_code("true_response", truth$response),
    if (!is.null(truth$event)) rates_code("true_event", truth$event),
    whole$code, "as.data.frame(whole)", "summary(whole)", "whole$arm_sets", timed$code,
    if (!is.null(in_time$oc$accrual)) time_code(in_time$name)
  )
}

whole_trial_call <- function(oc, truth, job) {
  effort <- if (oc$method == "exact") list(max_states = job$max_states) else effort_of(oc)
  make_call(if (oc$method == "exact") "i3p3_exact" else "i3p3_simulate", c(
    list(quote(planned), quote(true_tox)), effort,
    list(
      accrual = if (!is.null(oc$accrual)) quote(accrual),
      true_response = if (!is.null(truth$response)) quote(true_response),
      true_event = if (!is.null(truth$event)) quote(true_event),
      odds_ratio = if (truth$odds_ratio != 1) truth$odds_ratio
    )
  ))
}

# The script's other calculations are of the escalation alone.
escalation_code <- function(design) {
  if (!is.null(design[["expansion"]])) {
    c("planned <- design", "design$expansion <- NULL # the escalation alone")
  }
}
