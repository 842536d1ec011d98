# The protocol of a trial with several parts. Each part has the findings and the sections of a
# design alone (see report-studies.R), with its figures from one study of the whole trial.

part_rule_sections <- c("summary", "conduct", "mtd", "expansion")

part_result_sections <- c("characteristics", "duration")

parts_protocol_blocks <- function(trial, request, job, title) {
  sections <- check_parts_sections(request)
  findings <- parts_findings(trial, request, sections, job)
  trial$parts <- lapply(findings$parts, `[[`, "design")
  written <- function(names) {
    lapply(findings$parts, function(own) {
      writers <- protocol_sections()[intersect(names, sections)]
      do.call(c, unname(lapply(writers, function(write) write(own))))
    })
  }
  rules <- share_subsections(written(part_rule_sections))
  each <- function(parts) {
    do.call(c, unname(Map(blocks_of_part, parts, names(parts), list(c(rules$keys, "needs")))))
  }
  designs <- list(design = trial$parts[[1L]], others = trial$parts[-1L], sections = sections)
  letter_appendices(c(
    title_block(sprintf("Dose finding in %d parts", length(trial$parts)), title), sponsor_note(),
    parts_section(trial), if ("definitions" %in% sections) parts_definitions(trial),
    section("Rules for all the parts", rules$shared), each(rules$own),
    whole_parts_section(findings$oc), each(written(part_result_sections)),
    if ("software" %in% sections) software_section(designs),
    if ("references" %in% sections) references_section(designs),
    if ("script" %in% sections) parts_script_section(findings)
  ))
}

# The other analyses take a design alone, so they would leave out its needs.
check_parts_sections <- function(request) {
  alone <- "Write the protocol of one part for it, such as that of `trial$parts$mono`."
  check_unused(
    Filter(
      length,
      request[c("compare", "toxic_rate", "pcs", "aim", "arm_tox", "arm_response", "arm_pcs")]
    ),
    hint = paste("It goes with one design.", alone)
  )
  known <- c(
    part_rule_sections, part_result_sections, "definitions", "software", "references", "script"
  )
  chosen <- check_sections(request$sections, request)
  asked <- setdiff(intersect(request$sections, names(protocol_sections())), known)
  if (length(asked) > 0L) {
    abort_argument("sections", asked, "sections that a trial with several parts has", alone)
  }
  intersect(chosen, known)
}

# The findings of each of the `parts`, their `cases` as run_parts() takes them, and its result `oc`.
parts_findings <- function(trial, request, sections, job) {
  rates <- rates_by_part(request[c("true_tox", "true_response", "true_event")], trial)
  accruals <- accruals_by_part(request$accrual, trial)
  odds_ratio <- request$odds_ratio %||% 1
  if (!any_expansion(trial$parts)) refuse_expansion_rates(NULL, odds_ratio)
  parts <- map_parts(trial$parts, function(design, name) {
    own <- c(lapply(rates, `[[`, name), list(accrual = accruals[[name]]))
    findings <- protocol_inputs(design, own, function(design, count) {
      paired_defaults(design, max(count, highest_need(trial, name)))
    })
    if (is.null(design[["expansion"]])) refuse_expansion_rates(own$true_event, 1)
    findings$stays <- trial$together && trial$when_held == "stay"
    replace(
      findings, c("sections", "part", "leaders"), list(sections, name, names(trial$needs[[name]]))
    )
  })
  trial$parts <- lapply(parts, `[[`, "design")
  cases <- paired_scenarios(map_parts(parts, function(own, name) part_case(own, odds_ratio)), trial)
  oc <- if ("characteristics" %in% sections) exact_or_simulated_parts(trial, cases, job)
  job$seed <- oc[["seed"]] %||% job$seed
  parts <- map_parts(parts, function(own, name) {
    own$scenarios$names <- cases[[name]]$names
    found <- list(oc = oc$parts[[name]])
    if (!is.null(oc)) own[c("main", "joint")] <- list(found, found)
    if ("duration" %in% sections) own$timed <- list(found)
    own$expansion <- if (!is.null(own$design[["expansion"]])) {
      expansion_findings(own, list(odds_ratio = odds_ratio), job)
    }
    c(own, decision_findings(own, job))
  })
  list(parts = parts, cases = cases, oc = oc, trial = trial, job = job)
}

# The same five of each part's default scenarios, so that they pair up.
paired_defaults <- function(design, count) {
  rates <- default_scenarios(design, count)
  last <- nrow(rates)
  rates <- rates[c(1L, 2L, (last + 1L) %/% 2L, last - 1L, last), , drop = FALSE]
  rownames(rates) <- c("All too toxic", "Lowest MTD", "Middle MTD", "Highest MTD", "All safe")
  rates
}

part_case <- function(findings, odds_ratio) {
  case <- c(findings$scenarios[c("rates", "names")], findings["accrual"])
  case$responses <- findings$scenarios$responses
  if (!is.null(findings$design[["expansion"]])) {
    case$truth <- scenario_truth(findings, findings$scenarios$events, odds_ratio)
    case$responses <- case$truth$response
  }
  case
}

# With an accrual, every figure is from the trials in calendar time.
exact_or_simulated_parts <- function(trial, cases, job) {
  simulated <- function(...) {
    run_parts(
      trial, cases, replace(job, c("method", "seed"), list("simulation", check_seed(job$seed)))
    )
  }
  if (!is.null(cases[[1L]]$accrual)) {
    return(simulated())
  }
  tryCatch(
    run_parts(trial, cases, job[setdiff(names(job), c("n_trials", "seed"))]),
    i3p3_too_large = simulated, i3p3_needs_simulation = simulated
  )
}

parts_section <- function(trial) {
  linked <- length(trial$needs) > 0L
  section(
    "The parts of the trial",
    paragraph(
      sprintf("The trial has %d parts, which", length(trial$parts)), refer("parts"),
      "lists. Each has its own patients and its own design, and determines its own maximum",
      "tolerated dose (MTD). No part's patients count in the decisions of another.", part_note,
      placeholder("State the treatment and the population of each part.")
    ),
    parts_block(trial, "The parts", "parts"),
    if (linked) {
      paragraph(
        refer("needs"), "gives what each dose of a following part needs of the parts that lead it.",
        "The following rules apply, and take precedence over those of each part.",
        placeholder("State the reason for these needs.")
      )
    },
    link_blocks(trial)
  )
}

# A term that the parts define differently is given for each.
parts_definitions <- function(trial) {
  terms <- bind_parts(lapply(trial$parts, function(design) {
    meanings <- glossary(design)
    new_frame(list(term = names(meanings), meaning = unname(meanings)))
  }))
  meanings <- vapply(split(terms, in_order(terms$term)), FUN.VALUE = "", function(own) {
    parts <- split(own$part, in_order(own$meaning))
    leads <- if (length(parts) > 1L) paste0("In ", vapply(parts, part_labels, ""), ": ")
    paste0(leads, names(parts), collapse = " ")
  })
  terms_section(meanings)
}

whole_parts_section <- function(oc) {
  if (is.null(oc)) {
    return(NULL)
  }
  section(
    "Operating characteristics of all the parts",
    paragraph(
      "The parts were evaluated together, with their links, and each scenario gives true DLT rates",
      "for all of them.", refer("all parts"), "gives the size of the whole trial.",
      if (length(oc$trial$needs) > 0L) {
        phrase(
          refer("waiting"), "shows what the links cost each following part. In the sections that",
          "follow, a part that never opens selects no dose and treats nobody. A true MTD is",
          "one by the part's own rates, whether or not it is allowed."
        )
      }
    ),
    whole_parts_blocks(oc, nrow(oc$whole) <= listed_scenarios)
  )
}

parts_script_section <- function(findings) {
  many <- ncol(findings$cases[[1L]]$rates) > scripted_scenarios
  script_appendix(parts_script(findings, many), phrase(
    "It covers the operating characteristics of the parts together.", if (many) many_scenarios()
  ))
}

parts_script <- function(findings, many) {
  trial <- findings$trial
  cases <- findings$cases
  oc <- findings$oc
  by_part <- function(name, values) {
    values <- Filter(Negate(is.null), values)
    if (length(values) > 0L && many && name != "accrual") {
      sprintf("%1$s <- readRDS(\"%1$s.rds\")", name)
    } else if (length(values) > 0L) {
      assignment(name, make_call("list", values))
    }
  }
  rows <- function(rates) {
    if (!is.null(rates)) make_call("rbind", lapply(seq_len(ncol(rates)), function(i) rates[, i]))
  }
  inputs <- Filter(length, list(
    true_tox = by_part("true_tox", lapply(cases, function(own) rows(own$rates))),
    true_response = by_part("true_response", lapply(cases, function(own) rows(own$responses))),
    true_event = by_part("true_event", lapply(cases, function(own) rows(own$truth$event))),
    accrual = by_part(
      "accrual", lapply(cases, function(own) if (!is.null(own$accrual)) value_call(own$accrual))
    )
  ))
  needs <- lapply(trial$needs, function(leaders) make_call("list", leaders))
  exact <- identical(oc$method, "exact")
  study <- make_call(if (exact) "i3p3_exact" else "i3p3_simulate", c(
    quote(trial), lapply(rlang::set_names(names(inputs)), as.name),
    odds_ratio = unlist(lapply(unname(cases), function(own) own$truth$odds_ratio))[1L],
    if (exact) list(max_states = findings$job$max_states) else effort_of(oc)
  ))
  c(
    "library(i3p3)",
    script_part("The trial", assignment("trial", make_call("i3p3_parallel", c(
      lapply(trial$parts, constructor_call),
      needs = if (length(needs) > 0L) make_call("list", needs),
      trial[c("together", "when_held")]
    ))), "trial"),
    script_part("The scenarios", inputs),
    script_part("Operating characteristics", if (!is.null(oc)) {
      c(filled(assignment("oc", study)), "oc$whole", "as.data.frame(oc)", "summary(oc)")
    })
  )
}
