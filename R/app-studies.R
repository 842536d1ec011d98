# The designs and arguments that the steps' calculations share.

# The design's latest values. Those that do not apply are blank, as are those named in `without`.
own_values <- function(visit, without = NULL) {
  values <- replace(latest_values(visit$state("design")), without, "")
  replace(values, !names(values) %in% names(active_values(values)), "")
}

# The user's design without some of its settings: its name if it has none of them, or else a call.
reduced_design_call <- function(visit, without) {
  has_any <- any(nzchar(own_values(visit)[without]))
  if (has_any) design_call(without_fields(visit$state("design"), without)) else quote(design)
}

time_settings <- c("pending", "backfill")

is_timed <- function(visit) any(nzchar(own_values(visit)[time_settings]))

# Some calculations have no calendar time, and end at the MTD.
beyond_waiting <- c(time_settings, "expansion")

waiting_design_call <- function(visit) reduced_design_call(visit, beyond_waiting)

waiting_note <- function(visit) {
  c(
    if (is_timed(visit)) "Here the trial waits for every outcome, and does not backfill.",
    expansion_note(visit)
  )
}

has_expansion <- function(visit) !is.null(visit$design()$value[["expansion"]])

# JavaScript for the same.
expansion_condition <- "output.has_expansion === 'TRUE'"

expansion_note <- function(visit) {
  if (has_expansion(visit)) "This covers the escalation, without the expansion."
}

# The argument for which the package refuses the design of these values, or NULL.
refused_setting <- function(values) run_code(function() design_call(values))$error$argument

# The calls for the designs to compare with. Each takes those settings of the user's design that it
# can, except the edited cells, which belong to one table. None repeats the user's own.
other_design_calls <- function(visit, without = NULL) {
  values <- own_values(visit, without)
  chosen <- field_arguments(visit$state("compare"))
  calls <- lapply(chosen[["others"]], function(kind) {
    own <- replace(values, c("kind", "overrides"), c(kind, ""))
    for (name in time_settings[nzchar(own[time_settings])]) {
      if (identical(refused_setting(own), name)) own[[name]] <- ""
    }
    call <- design_call(own)
    for (name in intersect(names(chosen), kind_settings(kind))) call[[name]] <- chosen[[name]]
    if (!is.null(call$n_max)) check_whole(call$n_max, "others_n_max", 1L, app_limits$n_max)
    check_other_design(call, kind)
  })
  Filter(function(call) !identical(call, design_call(values)), calls)
}

# The user's design and those others, each followed by its matched form, as a protocol has them: a
# list of their calls, by their names.
compared_calls <- function(visit) {
  design <- made(visit$design(), "design")
  calls <- other_design_calls(visit)
  others <- suppressWarnings(lapply(calls, eval, topenv()))
  designs <- resolve_designs(c(list(design), others), list(), i3p3_exact)
  forms <- with_matched_designs(designs[-1L], design)
  all <- lapply(forms, constructor_call)
  all[!attr(forms, "matched")] <- calls
  c(stats::setNames(list(quote(design)), names(designs)[1L]), all)
}

# The user must be able to tell a problem with another design from one with their own.
check_other_design <- function(call, kind) {
  tryCatch(suppressWarnings(eval(call, topenv())), i3p3_error = function(error) {
    abort_i3p3(
      sprintf("%s cannot take your settings.", kind_named(kind)$name), screen_message(error),
      argument = "others"
    )
  })
  call
}

# How far the exact engine is tried, which is about half a second, and what is simulated beyond. It
# is the same for every screen and for the protocol, so that their figures are too.
effort_arguments <- function(visit) {
  design <- made(visit$design(), "design")
  others <- field_value(visit$state("compare"), "others")
  kinds <- lapply(c(design$kind, others), function(kind) list(kind = kind))
  cheap <- !any(vapply(kinds, supports, NA, "model")) && !depends_on_time(design) &&
    NROW(made(visit$scenarios(), "true_tox")) <= few_scenarios
  limits <- vapply(kinds, state_limit, 0, n_doses = 1L, max_states = NULL)
  list(max_states = min(limits) / 5, n_trials = if (cheap) 1e4 else 2000, seed = 1)
}

accrual_arguments <- function(visit) {
  require_fields(visit$state("accrual"), "rate")
  list(accrual = make_call("i3p3_accrual", field_arguments(visit$state("accrual"))))
}

# The goal of step 3, by which the protocol also justifies its size.
size_goal_arguments <- function(visit, design) {
  chosen <- field_arguments(visit$state("size")[c("pcs", "aim")])
  if (supports(design, "sample_size")) list(pcs = chosen[["pcs"]] %||% 0.6, aim = chosen[["aim"]])
}
