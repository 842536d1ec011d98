# The blocks of several parts in one document.

# Gives a part's headings and captions its name, and its tables and figures keys of their own. The
# `shared` keys are those of blocks that the document has once.
blocks_of_part <- function(blocks, name, shared = character()) {
  own_key <- function(keys) ifelse(keys %in% shared, keys, paste(name, keys, sep = "\n"))
  lapply(blocks, function(block) {
    if (!is.null(block$caption)) {
      block$key <- own_key(block$key)
      block$caption <- paste0(part_heading(name), ": ", lower_first(block$caption))
    }
    if (block$type == "heading" && block$level == 1L) {
      block$content <- paste0(block$content, ": ", part_label(name))
    }
    with_references(block, own_key)
  })
}

# An abbreviation keeps its capitals.
lower_first <- function(text) sub("^([A-Z])(?![A-Z])", "\\L\\1", text, perl = TRUE)

# `x` with change(keys) in place of the keys that it refers to.
with_references <- function(x, change) {
  if (inherits(x, "i3p3_runs")) {
    refers <- x$role == "reference"
    x$text[refers] <- change(x$text[refers])
  } else if (is.list(x) && (!is.object(x) || is.data.frame(x))) {
    x[] <- lapply(x, with_references, change)
  }
  x
}

references_in <- function(blocks) {
  found <- character()
  with_references(blocks, function(keys) {
    found <<- c(found, keys)
    keys
  })
  found
}

# `parts` has the blocks of each part. Returns the subsections that are the same in all, as
# `shared`, with their `keys`; and the `own` blocks that are left of each.
share_subsections <- function(parts) {
  units <- lapply(parts, function(blocks) {
    unname(split(as.list(blocks), cumsum(vapply(blocks, `[[`, "", "type") == "heading")))
  })
  is_among <- function(unit, units) any(vapply(units, identical, NA, unit))
  keys_of <- function(units) unlist(lapply(do.call(c, units), `[[`, "key"))
  shared <- Filter(function(unit) {
    unit[[1L]]$level == 2L && all(vapply(units, is_among, NA, unit = unit))
  }, units[[1L]])
  keys <- keys_of(shared)
  shared <- Filter(function(unit) all(references_in(unit) %in% keys), shared)
  list(
    shared = do.call(c, shared), keys = keys_of(shared),
    own = lapply(units, function(own) do.call(c, Filter(function(x) !is_among(x, shared), own)))
  )
}
