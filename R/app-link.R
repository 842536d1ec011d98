# The state in the page's address. The browser writes it (link.js), so that it is up to date even
# while R is busy or the connection is lost:
#
#   ?format=4&step=size&kind=i3p3&target=30%25&...&end=1
#
# Blank fields are left out. The last entry shows that the address was not cut short. Release 0.2.0
# wrote no `format`, and ended with `kind`. The design's file has the same `format` from 4 on.

link_format <- 4L

# The `state` and the `step` to open with, and `notes` on what could not be read.
read_link <- function(query) {
  entries <- vapply(shiny::parseQueryString(query %||% ""), identity, "")
  step <- c(intersect(entries["step"], names(app_steps())), "design")[1L]
  current <- "format" %in% names(entries)
  ended <- "end" %in% names(entries)
  entries <- stored_entries(entries[!names(entries) %in% c("step", "end")])
  readable <- are_readable(entries)
  given <- entries[readable]
  known <- names(entries) %in% names(app_fields())
  whole <- "kind" %in% names(given) && (ended || !current)
  # A host may add entries of its own to an address that has none of ours.
  unread <- names(entries)[!readable & (known | whole)]
  list(
    state = (if (!whole) start_state else if (current) filled_state else state_from_0_2_0)(given),
    step = step,
    notes = c(
      if (!whole && (current || any(known))) {
        "This link is incomplete, so some settings may be missing. Check each of them."
      },
      if (length(unread) > 0L) {
        sprintf("The link's %s could not be read. Check each setting.", quoted_list(unique(unread)))
      }
    )
  )
}

# The fields among a link's or a file's entries, as this release has them.
stored_entries <- function(entries) {
  fields <- entries[names(entries) != "format"]
  if (is.na(entries["format"]) || entries[["format"]] == "3") upgrade_entries(fields) else fields
}
