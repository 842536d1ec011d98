# A protocol's decision table or, for a model, the frequencies of its decisions.

# In patients. A table that is complete within `short` is not cut.
table_limits <- list(fewest = 12L, short = 18L, most = 120L)

# The table goes far enough for this share of trials.
table_coverage <- 0.95

# The number of patients at which the table ends. The seed is fixed, so that the table is the same
# in every draft of a protocol.
likely_at_dose <- function(design, scenarios, accrual, job, is_limited = FALSE) {
  if (supports(design, "own_table")) {
    return(max(whole_table(design)$cells$n))
  }
  # A part that another part limits can be kept at one dose for all its patients.
  if (is_limited || most_at_dose(design) <= table_limits$short) {
    return(min(most_at_dose(design), table_limits$most))
  }
  used <- seq_len(min(ncol(scenarios$rates), 2000L))
  job[c("method", "n_trials", "seed", "keep_trials")] <- list(
    "simulation", 2000L %/% length(used), 1, TRUE
  )
  if (depends_on_time(design)) {
    job$accrual <- accrual
    job$true_response <- scenarios$responses[, used, drop = FALSE]
  }
  cases <- list(rates = scenarios$rates[, used, drop = FALSE], names = used)
  rows <- run_study(list(design = without_expansion(design)), cases, job)$trials
  # A row is a cohort or, in calendar time, a patient.
  patients <- rows[["n"]] %||% as.integer(rows$evaluable)
  at_dose <- tapply(patients, list(paste(rows$scenario, rows$trial), rows$level), sum, default = 0L)
  likely <- stats::quantile(apply(at_dose, 1L, max), table_coverage, type = 1L, names = FALSE)
  as.integer(min(max(likely, table_limits$fewest), most_at_dose(design), table_limits$most))
}

decision_section <- function(findings) {
  design <- findings$design
  size <- findings$table_size
  table <- i3p3_table(design, up_to = size)
  subsection(
    "Decision table",
    paragraph(
      refer("decisions"), "gives the decision for each number of evaluable patients at the current",
      "dose and each number of them with a DLT.",
      if (design$titration) "It applies once titration has ended.",
      if (size < min(most_at_dose(design), table_limits$most)) {
        sprintf(
          "It ends at %d patients, as at least %s of simulated trials had no more at any dose.",
          size, percent(table_coverage)
        )
      },
      if (!supports(design, "own_table")) "For numbers that are not shown, the rules above apply."
    ),
    decision_block(
      table, key = "decisions", note = table_legend(table), if (size <= most_in_grid) {
        "Decisions by patients (across) and DLTs (down) at the current dose"
      } else {
        "Numbers of patients with a DLT that lead to each decision"
      }
    )
  )
}

# TITE-BOIN's table, which has a row for each number of DLTs and of patients pending.
pending_table_blocks <- function(findings) {
  design <- findings$design
  if (pending_rule(design) == "tite" && supports(design, "table")) {
    rows <- pending_table(i3p3_table(design, up_to = min(findings$table_size, 15L)))
    c(
      paragraph(
        refer("pending"),
        sprintf("gives these decisions for up to %d patients.", max(rows$Patients))
      ),
      table_block(
        rows, "Decisions while outcomes are pending at the current dose", "pending", left = 1:4,
        note = phrase(
          "The number of patients includes those pending, and F is as defined above.",
          "The letters are those of",
          refer("decisions"), "."
        )
      )
    )
  }
}

frequency_section <- function(findings) {
  shares <- findings$frequencies$shares
  shown <- nrow(shares$cells) > 0L
  subsection(
    "Decisions",
    paragraph(
      "The model uses the data of every dose, so this design has no fixed decision table.",
      if (shown) {
        phrase(
          refer("shares"), "shows how often the numbers of patients and DLTs at the current dose",
          "lead to each decision, over the scenarios of the operating characteristics.",
          untimed_sentence(findings$design),
          if (follows(findings)) "The figure takes this part alone, as if every dose were allowed."
        )
      },
      if (!is.null(findings$paths)) {
        phrase(refer("paths"), "in the appendix gives the first decisions of the trial in full.")
      }
    ),
    if (shown) {
      figure_block(
        plot(shares), frequency_title(shares), "shares", 3.4,
        alt = paste(
          "A grid of patients across and DLTs down. Each cell is a bar, divided by the shares of",
          "the decisions to escalate, stay and de-escalate."
        )
      )
    }
  )
}
