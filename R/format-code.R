# Calls as tidy R code. A line breaks only between arguments, and the text is UTF-8 in any locale.

code_width <- 80L

format_code <- function(calls) {
  statements <- lapply(calls, code_lines, "", 0L)
  # A statement of several lines stands apart.
  long <- lengths(statements) > 1L
  gaps <- lapply(long | c(TRUE, long[-length(long)]), function(apart) if (apart) "")
  paste(c("library(i3p3)", unlist(Map(c, gaps, statements))), collapse = "\n")
}

code_string <- function(text) {
  text <- gsub("([\\\\\"])", "\\\\\\1", enc2utf8(text))
  paste0("\"", escape_characters(text, function(codes) codes < 32L), "\"")
}

# R's escapes for the characters whose codes `chosen` picks.
escape_characters <- function(text, chosen) {
  vapply(text, USE.NAMES = FALSE, FUN.VALUE = "", function(one) {
    codes <- utf8ToInt(one)
    escapes <- sprintf(c("\\u%04x", "\\U%08x")[1L + (codes > 0xFFFF)], codes)
    paste(ifelse(chosen(codes), escapes, intToUtf8(codes, multiple = TRUE)), collapse = "")
  })
}

# Code in ASCII reads the same in every locale.
ascii_code <- function(text) escape_characters(text, function(codes) codes > 127L)

code_labels <- function(arguments) {
  names <- rlang::names2(arguments)
  plain <- grepl("^[a-zA-Z][a-zA-Z0-9_.]*$", names) & names == make.names(names)
  ifelse(nzchar(names), paste(ifelse(plain, names, code_string(names)), "= "), "")
}

# A vector as its call of c().
as_code <- function(x) {
  several <- is.atomic(x) && !is.null(x) && (length(x) != 1L || !is.null(names(x)))
  if (several) as.call(c(quote(c), as.list(x))) else x
}

code_line <- function(x) {
  x <- as_code(x)
  if (!is.call(x)) {
    write <- if (is.character(x)) code_string else if (is.numeric(x)) plain_number else deparse
    return(if (is.atomic(x) && anyNA(x)) "NA" else write(x))
  }
  parts <- paste0(code_labels(as.list(x)[-1L]), vapply(as.list(x)[-1L], code_line, ""))
  switch(deparse(x[[1L]]),
    "<-" = paste(parts, collapse = " <- "),
    "$" = , ":" = paste(parts, collapse = deparse(x[[1L]])),
    "[" = sprintf("%s[%s]", parts[1L], toString(parts[-1L])),
    sprintf("%s(%s)", deparse(x[[1L]]), toString(parts))
  )
}

# `lead` goes before the code, on its first line.
code_lines <- function(x, lead, indent) {
  x <- as_code(x)
  margin <- strrep(" ", indent)
  whole <- paste0(margin, lead, code_line(x))
  if (nchar(whole) < code_width || !is.call(x) || deparse(x[[1L]]) %in% c("$", "[", ":")) {
    return(whole)
  }
  if (identical(x[[1L]], quote(`<-`))) {
    return(code_lines(x[[3L]], paste(code_line(x[[2L]]), "<- "), indent))
  }
  arguments <- as.list(x)[-1L]
  lines <- Map(code_lines, arguments, code_labels(arguments), indent + 2L)
  for (i in seq_len(length(lines) - 1L)) {
    last <- length(lines[[i]])
    lines[[i]][last] <- paste0(lines[[i]][last], ",")
  }
  lines <- unlist(lines, use.names = FALSE)
  if (identical(x[[1L]], quote(c))) lines <- fill_lines(lines)
  c(paste0(margin, lead, deparse(x[[1L]]), "("), lines, paste0(margin, ")"))
}

# Joins lines while they fit.
fill_lines <- function(lines) {
  Reduce(function(filled, line) {
    joined <- paste(filled[length(filled)], trimws(line, "left"))
    if (nchar(joined) <= code_width) replace(filled, length(filled), joined) else c(filled, line)
  }, lines[-1L], lines[1L])
}

plain_number <- function(x) trimws(formatC(x, format = "g", digits = 15L, decimal.mark = "."))

# Arguments that are NULL are left out.
make_call <- function(name, arguments) {
  as.call(c(as.name(name), Filter(Negate(is.null), arguments)))
}

# A setting as the call that makes it. The package's objects are named after their constructors.
value_call <- function(value) {
  if (!is.list(value)) {
    return(value)
  }
  if (is_whole_table(value)) {
    return(whole_table_call(value))
  }
  maker <- if (is.object(value)) class(value)[1L] else "list"
  fields <- as.list(unclass(value))
  if (startsWith(maker, "i3p3_")) fields <- fields[intersect(names(formals(maker)), names(fields))]
  # A plain list keeps its NULLs: in an amendment, they are the old values of settings.
  if (maker == "list") {
    return(as.call(c(quote(list), lapply(fields, value_call))))
  }
  make_call(maker, lapply(fields, value_call))
}

# Every cell of a decision table up to `size` patients, in order.
all_cells <- function(size) {
  sizes <- seq_len(size)
  list(n = rep(sizes, sizes + 1L), dlt = sequence(sizes + 1L, from = 0L))
}

is_whole_table <- function(x) {
  if (!is.data.frame(x) || !identical(names(x), c("n", "dlt", "decision"))) {
    return(FALSE)
  }
  size <- as.integer(round((sqrt(9 + 8 * nrow(x)) - 3) / 2))
  size > 0L && identical(as.list(x)[1:2], all_cells(size)) && is.character(x$decision) &&
    all(x$decision %in% decisions)
}

# Such a table has thousands of cells, but few runs of one decision.
whole_table_call <- function(cells) {
  size <- max(cells$n)
  runs <- rle(cells$decision)
  bquote(data.frame(
    n = rep(1:.(size), 2:.(size + 1L)), dlt = sequence(2:.(size + 1L), from = 0),
    decision = rep(.(runs$values), .(runs$lengths))
  ))
}
