# From the app's inputs to calls of the exported functions.

typed_text <- function(text, name) {
  text <- text %||% ""
  if (!is.character(text) || length(text) != 1L || nchar(text, "bytes") > app_limits$characters) {
    abort_argument(
      name, text, sprintf("at most %s characters in the app", number(app_limits$characters))
    )
  }
  trim(text)
}

# An empty field is NA, which the package's own checks then name.
typed_number <- function(value) if (is_numbers(value, 1L)) as.double(value) else NA

# A comma between digits could be a separator or a decimal mark, so it is refused.
typed_doses <- function(text) {
  text <- typed_text(text, "doses")
  doses <- trim(strsplit(text, "[,;]")[[1L]])
  if (grepl("[0-9],[0-9]", text) || !length(doses) %in% seq_len(app_limits$doses)) {
    abort_argument(
      "doses", text,
      sprintf("1 to %d doses, each followed by a comma and a space", app_limits$doses),
      "Use a point for decimals: 2.5 mg, 5 mg, 10 mg."
    )
  }
  amounts <- suppressWarnings(as.numeric(doses))
  if (anyNA(amounts)) doses else amounts
}

design_call <- function(input, kind) {
  kind <- check_choice(kind, "kind", names(design_kinds()))
  target <- typed_number(input$target)
  arguments <- list(
    target = target,
    ei = round(target + c(-typed_number(input$below), typed_number(input$above)), 10L),
    doses = typed_doses(input$doses), start = typed_number(input$start)
  )
  if ("n_max" %in% design_kinds()[[kind]]()$settings) {
    arguments$n_max <- check_whole(typed_number(input$n_max), "n_max", 1L, app_limits$n_max)
    arguments$cohort_size <- typed_number(input$cohort_size)
    if (!is.na(typed_number(input$stop_at_n))) arguments$stop_at_n <- input$stop_at_n
    if (isTRUE(input$titration)) arguments$titration <- TRUE
  }
  as.call(c(as.name(paste0(kind, "_design")), arguments))
}

# A matrix as the code that would make it.
matrix_call <- function(rows) as.call(c(quote(rbind), lapply(rows, unname)))

standard_scenarios_call <- function(design) {
  rates <- default_scenarios(design, length(design$doses))
  matrix_call(split(rates, in_order(rownames(rates))[row(rates)]))
}

scenarios_call <- function(input, design) {
  count <- length(design$doses)
  switch(check_choice(input$source, "source", c("standard", "typed", "paper", "random")),
    standard = standard_scenarios_call(design),
    typed = matrix_call(typed_scenarios(input$typed, count)),
    paper = bquote(i3p3_scenarios(.(design$target))),
    random = bquote(i3p3_random_scenarios(
      .(check_whole(typed_number(input$count), "n", 1L, app_limits$scenarios)), .(count),
      .(design$target), seed = 1
    ))
  )
}

typed_scenarios <- function(text, count) {
  lines <- trim(strsplit(typed_text(text, "true_tox"), "\n")[[1L]])
  lines <- lines[nzchar(lines)]
  if (!length(lines) %in% seq_len(app_limits$scenarios)) {
    abort_i3p3(sprintf("Type 1 to %d scenarios.", app_limits$scenarios), argument = "true_tox")
  }
  rows <- lapply(strsplit(lines, "[,;[:space:]]+"), function(x) suppressWarnings(as.numeric(x)))
  wrong <- which(!vapply(rows, is_numbers, NA, count))[1L]
  if (!is.na(wrong)) {
    abort_i3p3(
      sprintf("Scenario %d, %s, must be %d numbers.", wrong, quote_text(lines[wrong]), count),
      "Give one rate per dose, such as 0.25.", argument = "true_tox"
    )
  }
  rows
}

# What keeps one request small, for the verbs that choose between exact and simulated.
capped_arguments <- function() c(app_limits[c("n_trials", "max_states")], seed = 1)

design_view_code <- function(design) {
  if (has_table(design)) {
    return(list(quote(result <- i3p3_table(design))))
  }
  list(
    bquote(truth <- .(standard_scenarios_call(design))),
    bquote(
      result <- i3p3_decision_frequencies(design, truth, ..(capped_arguments())), splice = TRUE
    )
  )
}

compare_setup_code <- function(input, design) {
  others <- lapply(setdiff(input$others, design$kind), design_call, input = input)
  list(
    bquote(designs <- list(design, ..(others)), splice = TRUE),
    bquote(truth <- .(scenarios_call(input, design)))
  )
}

data_call <- function(input, source) {
  if (source == "outcomes") {
    return(typed_text(input$outcomes, "data"))
  }
  bquote(i3p3_read_trial(.(input$upload$datapath), design))
}
