# Numbers, lists and paragraphs formatted for readers.

number <- function(x, digits = 12L) {
  x <- signif(as.double(x), digits)
  # formatC() is slow, and most numbers need neither a separator nor leading zeros.
  if (!anyNA(x) && all(abs(x) < 1000 & abs(x) >= 1e-4)) {
    return(sprintf("%.15g", x))
  }
  trimws(formatC(x, format = "fg", digits = 15L, big.mark = ",", decimal.mark = "."))
}

fixed <- function(x, digits) ifelse(is.na(x), "-", sprintf("%.*f", digits, x))

# A bound or a setting, with all its digits: 25%, 16.15%. One such as 1/6 stays a fraction, since
# a rate that is on it would lie to one side of any decimal.
percent <- function(x, digits = 6L) {
  text <- paste0(number(100 * x, digits), "%")
  for (i in which(!is_same(signif(x, digits), x))) {
    parts <- seq_len(limits$n_max)
    whole <- which(is_same(round(x[i] * parts) / parts, x[i]))[1L]
    if (!is.na(whole)) text[i] <- sprintf("%.0f/%d", x[i] * whole, whole)
  }
  text
}

percent_range <- function(ends) paste(unique(percent(ends)), collapse = " to ")

# A result, to fixed decimals.
rounded_percent <- function(x, digits = 0L) {
  ifelse(is.na(x), "-", paste0(fixed(100 * x, digits), "%"))
}

# One rate, with decimals enough to show on which side of each bound it lies.
percent_against <- function(x, bounds, fewest = 0L) {
  side <- function(value) is_above(value, bounds) - is_below(value, bounds)
  true_side <- side(x)
  for (digits in fewest:5) {
    shown <- as.numeric(sprintf("%.*f", digits, 100 * x)) / 100
    if (isTRUE(all(side(shown) == true_side))) {
      return(rounded_percent(shown, digits))
    }
  }
  percent(x, 9L)
}

# "2 of 6 (33%)"
observed_rate <- function(n, dlt, bounds = NULL) {
  sprintf("%d of %d (%s)", dlt, n, percent_against(dlt / n, bounds))
}

count_of <- function(count, noun) paste0(number(count), " ", noun, ifelse(count == 1, "", "s"))

enumerate <- function(items, last = "and") {
  if (length(items) < 2L) {
    return(paste(items))
  }
  paste(toString(items[-length(items)]), last, items[length(items)])
}

# A list that may be long: "a, b, c and 7 more".
enumerate_some <- function(items, most = 8L) {
  over <- length(items) - most
  enumerate(if (over > 1L) c(items[seq_len(most)], paste(number(over), "more")) else items)
}

# 0, 1, 2, 5 reads "0-2, 5".
as_ranges <- function(x) {
  if (length(x) == 0L) {
    return("")
  }
  first <- x[c(TRUE, diff(x) != 1L)]
  last <- x[c(diff(x) != 1L, TRUE)]
  toString(ifelse(first == last, first, paste0(first, "-", last)))
}

# "a", "b", "a" read "a #1", "b", "a #2".
number_repeats <- function(labels) {
  repeated <- labels %in% labels[duplicated(labels)]
  if (any(repeated)) {
    place <- stats::ave(seq_along(labels), labels, FUN = seq_along)
    labels[repeated] <- paste0(labels, " #", place)[repeated]
  }
  make.unique(labels)
}

capitalise <- function(text) paste0(toupper(substr(text, 1L, 1L)), substring(text, 2L))

wrap <- function(text, width) {
  vapply(strwrap(text, width, simplify = FALSE), paste, "", collapse = "\n")
}

high_probability <- function(probability, limit) {
  if (probability > 0.99 && limit <= 0.99) "over 99%" else percent_against(probability, limit)
}

iso_date <- function(date) format(date, "%Y-%m-%d")

# Sentences from templates. A template may run over several lines. Its pieces are text and the names
# that stood in braces, in turn.
template_pieces <- function(template) strsplit(gsub("\\s+", " ", template), "[{}]")[[1L]]

# `figure` is function(name), which gives the text for a name. That text is not searched for braces.
fill_pieces <- function(pieces, figure) {
  pieces <- as.list(pieces)
  names <- seq_along(pieces) %% 2L == 0L
  pieces[names] <- lapply(pieces[names], figure)
  do.call(paste0, pieces)
}

# `f(text)`, computed once for each distinct text.
per_value <- function(text, f, ...) {
  distinct <- unique(text)
  f(distinct, ...)[match(text, distinct)]
}

single_spaced <- function(text) per_value(text, function(x) gsub("\\s+", " ", x, perl = TRUE))
