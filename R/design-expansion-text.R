# An expansion's rules, as a protocol states them. `expansion` has its limit filled in.

# What the bound counts, in one word.
event_word <- function(expansion) if (monitors_dlt(expansion)) "DLT" else "event"

describe_expansion <- function(expansion, after_mtd = TRUE) {
  if (is.null(expansion)) {
    return(NULL)
  }
  bounds <- expansion_bounds(expansion)
  c(
    describe_arms(expansion, after_mtd), describe_event(expansion), describe_looks(expansion),
    describe_toxicity_bound(expansion, bounds), describe_futility_bound(expansion, bounds),
    describe_recommendation(expansion), describe_who_counts(expansion)
  )
}

describe_event <- function(expansion) {
  if (!monitors_dlt(expansion)) {
    sprintf("The event that these rules count is %s.", sub("[.]$", "", expansion$event))
  }
}

describe_looks <- function(expansion) {
  if (!has_toxicity_bound(expansion) && !has_futility_bound(expansion)) {
    return("No bound closes an arm.")
  }
  looks <- expansion$looks
  sprintf(
    "%s is reviewed %s.", if (expansion$arms == 1L) "The arm" else "Each arm",
    if (is_continuous(looks)) {
      sprintf("after every evaluable patient, from %d to %d", looks[1L], expansion$n)
    } else {
      sprintf("at %s evaluable patient%s", enumerate(looks), if (expansion$n > 1L) "s" else "")
    }
  )
}

# Looks that share a bound, as a data frame of their `patients` ("4-6") and the bound's `count`.
bound_ranges <- function(n, count) {
  n <- n[!is.na(count)]
  count <- count[!is.na(count)]
  run <- cumsum(c(TRUE, diff(n) != 1L | diff(count) != 0L))[seq_along(n)]
  first <- n[!duplicated(run)]
  last <- n[!duplicated(run, fromLast = TRUE)]
  new_frame(list(
    patients = ifelse(first == last, paste(first), paste0(first, "-", last)),
    count = count[!duplicated(run)]
  ))
}

# `what` is, for example, "a response in at most", and `none` stands for that with a count of 0.
# Long lists are left to the table.
describe_counts <- function(what, none, n, count) {
  if (is.null(n)) {
    return(NULL)
  }
  ranges <- bound_ranges(n, count)
  if (nrow(ranges) == 0L) {
    "Caution: with so few patients no count meets this bound, so it can never close an arm."
  } else if (nrow(ranges) <= 12L) {
    sprintf("That means %s.", counts_phrase(what, none, ranges))
  }
}

# Own bounds have no other rule, so all are listed.
describe_own_counts <- function(subject, what, none, n, count) {
  sprintf("%s if it has %s.", subject, counts_phrase(what, none, bound_ranges(n, count)))
}

counts_phrase <- function(what, none, ranges) {
  zero <- ranges$count == 0L
  paste(collapse = ", or ", c(
    if (any(zero)) {
      paste(none, paste(ranges$patients[zero], collapse = " patients or in "), "patients")
    },
    if (!all(zero)) {
      paste(what, enumerate(paste(ranges$count, "of", ranges$patients)[!zero], "or"), "patients")
    }
  ))
}

describe_toxicity_bound <- function(expansion, bounds) {
  if (!has_toxicity_bound(expansion)) {
    return(NULL)
  }
  word <- event_word(expansion)
  subject <- if (expansion$arms == 1L) {
    "The arm closes for toxicity"
  } else {
    "An arm closes for toxicity, and all higher arms with it,"
  }
  what <- paste(with_article(word), "in at least")
  if (!is.null(expansion[["toxic_at"]])) {
    return(describe_own_counts(subject, what, "", expansion$looks, expansion$toxic_at))
  }
  rule <- rule_text(expansion, word = word, if (is.null(expansion$false_stop)) {
    "if the posterior probability that its {word} rate exceeds {tox_limit} is above {tox_cutoff},
    under a Beta(1, 1) prior"
  } else {
    "at a Pocock-type bound, set so that an arm whose true {word} rate is {tox_limit} reaches it
    with a probability of at most {false_stop}"
  })
  counts <- describe_counts(what, "any outcome at all in", bounds$n, bounds$toxic_at)
  paste(c(paste0(subject, " ", rule, "."), counts), collapse = " ")
}

with_article <- function(word) paste(if (word == "event") "an" else "a", word)

describe_futility_bound <- function(expansion, bounds) {
  if (!has_futility_bound(expansion)) {
    return(NULL)
  }
  subject <- paste(if (expansion$arms == 1L) "The arm" else "An arm", "closes for futility")
  what <- c("a response in at most", "no response in")
  if (!is.null(expansion[["futile_at"]])) {
    return(describe_own_counts(subject, what[1L], what[2L], expansion$looks, expansion$futile_at))
  }
  rule <- rule_text(
    expansion, "{subject} if the posterior probability that its response rate is below
    {response_limit} is above {futility_cutoff}, under a Beta(1, 1) prior.", subject = subject
  )
  counts <- describe_counts(what[1L], what[2L], bounds$n, bounds$futile_at)
  paste(c(rule, counts), collapse = " ")
}

describe_recommendation <- function(expansion) {
  if (expansion$arms == 1L) {
    return("The dose is recommended if its arm is still open at the end.")
  }
  c(
    sprintf(
      "Of the arms that are still open at the end, the recommended dose is %s.",
      describe_choice_rule(expansion)
    ),
    describe_utility(expansion)
  )
}

describe_choice_rule <- function(expansion) {
  if (!is.null(expansion$utility)) {
    "the one with the highest posterior mean utility, or the lower in a tie"
  } else if (expansion$margin == 0) {
    "the one with the highest response rate, or the lower in a tie"
  } else {
    sprintf(
      "the lowest dose whose response rate is within %s of the best", margin_points(expansion)
    )
  }
}

margin_points <- function(expansion) count_of(100 * expansion$margin, "percentage point")

describe_utility <- function(expansion) {
  if (is.null(expansion$utility)) {
    return(NULL)
  }
  scores <- stats::setNames(number(expansion$utility), outcome_names)
  rule_text(
    expansion, "A patient scores {alone} for a response alone, {both} for a response and {event},
    {neither} for neither and {toxic} for {event} alone. The prior adds a quarter of a patient to
    each of these outcomes.", event = with_article(event_word(expansion)), both = scores[["both"]],
    alone = scores[["response_only"]], neither = scores[["neither"]], toxic = scores[["tox_only"]]
  )
}

describe_end_of_escalation <- function(design) {
  if (!is.null(design[["expansion"]])) {
    "If the escalation has an MTD, the expansion follows."
  }
}

# The boxes of the flow chart from the end of the escalation on. `expansion` may be NULL.
chart_last_steps <- function(expansion) {
  if (is.null(expansion)) {
    return(c(select = "End the trial and apply the rule for the MTD"))
  }
  arms <- expansion$arms
  reasons <- c("toxicity"[has_toxicity_bound(expansion)], "futility"[has_futility_bound(expansion)])
  c(
    select = "End the escalation and apply the rule for the MTD. With no MTD, stop",
    expand = paste0(
      chart_arms(expansion),
      if (length(reasons) > 0L) paste(". Close an arm at its bound for", enumerate(reasons, "or"))
    ),
    recommend = if (arms == 1L) {
      "Recommend that dose, unless its arm has closed"
    } else {
      paste0(
        "Of the open arms, recommend ", describe_choice_rule(expansion),
        if (pools_patients(expansion)) ", counting all patients at each dose"
      )
    }
  )
}
