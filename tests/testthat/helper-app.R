# Fields, in which the table of doses may be given as the lists `doses`, `levels`, `partner_doses`.
fields_of <- function(...) {
  values <- c(...)
  values <- values[!duplicated(names(values), fromLast = TRUE)]
  lists <- c(doses = "10 mg, 20 mg, 40 mg, 80 mg, 120 mg", levels = "", partner_doses = "")
  listed <- names(values) %in% names(lists)
  if (!any(listed) || "dose_table" %in% names(values)) {
    return(values[!listed])
  }
  rows <- listed_doses(replace(lists, names(values)[listed], values[listed]))
  c(values[!listed], dose_table = dose_table_text(rows))
}

app_state <- function(...) start_state(fields_of(...))

app_design <- function(...) eval(design_call(app_state(...)[names(module_fields("design"))]))

# What the steps' functions read of a visit, without a session.
state_visit <- function(state) {
  design <- design_run(state)
  list(
    state = function(module) state[names(module_fields(module))], design = function() design,
    scenarios = function() scenarios_run(state, design)
  )
}

design_file <- function(...) {
  path <- withr::local_tempfile(.local_envir = parent.frame())
  writeBin(charToRaw(enc2utf8(paste(c(...), collapse = "\n"))), path)
  path
}

# Shiny's mock session renders every output at every change. This one renders only what is read,
# and keeps what the app sends to the browser in `userData`.
lazy_session <- function() {
  session <- shiny::MockShinySession$new()
  define <- session$defineOutput
  read <- session$getOutput
  renderers <- list()
  rlang::env_binding_unlock(session, c(
    "defineOutput", "getOutput", "sendCustomMessage", "sendInputMessage", "sendNotification"
  ))
  session$sendCustomMessage <- function(type, message) session$userData[[type]] <- message
  session$sendInputMessage <- function(id, message) session$userData$set[[id]] <- message$value
  session$sendNotification <- function(type, message) {
    session$userData$notification <- if (type == "show") message$html
  }
  session$defineOutput <- function(name, func, label) renderers[[name]] <<- func
  session$getOutput <- function(name) {
    on.exit(define(name, function(...) NULL))
    define(name, renderers[[name]])
    # A slow output waits for a round, and its figure for another.
    for (round in 1:3) session$flushReact()
    read(name)
  }
  session
}

# Runs `code` inside the app's server. There, `fill(name = text)` fills fields in, `screen(id)`
# gives an output as plain text, `pick(name, value)` uses an upload's picker, `download(id)` gives
# the path of a button's file or raises the message shown instead, and `drawn_figure(id)` draws a
# figure and gives its alt text.
with_app <- function(code, ...) {
  skip_on_cran()
  start <- app_state(doses = "10, 20, 40", n_max = "12", ...)
  eval(bquote(shiny::testServer(app_server, session = lazy_session(), {
    fill <- function(...) {
      values <- fields_of(...)
      fields <- app_fields()[names(values)]
      inputs <- stats::setNames(Map(input_value, fields, values), vapply(fields, field_id, ""))
      do.call(session$setInputs, inputs)
    }
    screen <- function(id) {
      html <- paste0("<p>", gsub("<(t[dh])\\b", " <\\1", output[[id]]$html), "</p>")
      gsub("\\s+", " ", xml2::xml_text(xml2::read_html(charToRaw(enc2utf8(html)), "UTF-8")))
    }
    pick <- function(name, value) {
      html <- paste(lapply(c("sheets", "pickers"), function(id) {
        tryCatch(output[[paste0("trial-reading-", id)]]$html, shiny.silent.error = function(e) "")
      }), collapse = "")
      id <- regmatches(html, regexpr(sprintf("trial-reading-[0-9a-f_]+_%s\\b", name), html))
      do.call(session$setInputs, stats::setNames(list(value), id))
    }
    download <- function(id) {
      do.call(session$setInputs, stats::setNames(list(sum(input[[id]], 1)), id))
      sent <- session$userData
      if (is.null(sent$download$content)) stop(sent$notification)
      path <- tempfile(fileext = paste0("-", sent$download$name))
      writeBin(jsonlite::base64_dec(sent$download$content), path)
      path
    }
    read_download <- function(id) {
      read.csv(download(id), check.names = FALSE, fileEncoding = "UTF-8-BOM")
    }
    drawn_figure <- function(id) output[[paste0(id, "-plot")]]$alt
    fill(.(start))
    session$setInputs(step = "design")
    .(substitute(code))
  })), parent.frame())
}

# What the code on a screen makes, when it is run by itself in `folder`.
run_shown <- function(code, folder = withr::local_tempdir()) {
  scope <- new.env(parent = globalenv())
  withr::local_pdf(NULL)
  withr::with_dir(folder, suppressWarnings(eval(parse(text = ascii_code(code)), scope)))
  scope
}

# What Shiny gives the server for an upload. The app deletes the copy.
as_upload <- function(path, name = basename(path)) {
  copy <- tempfile()
  file.copy(path, copy)
  data.frame(name = name, datapath = copy)
}

# Every field set at random, with no regard for whether the text makes sense.
random_state <- function() {
  characters <- c(letters, 0:9, strsplit("%&=+#?|,;:/\\\"'<>`. \u00b5\u4e2d\U0001F600", "")[[1]])
  line <- function() paste0("x", paste(sample(characters, 8, TRUE), collapse = ""), "y")
  vapply(app_fields(), function(field) {
    switch(field$type,
      flag = sample(c("", "yes"), 1),
      choices = paste(field$choices[runif(length(field$choices)) < 0.5], collapse = ","),
      choice = ,
      yes_no = sample(field$choices, 1),
      rate_rows = ,
      hidden = paste(replicate(sample(3, 1), line()), collapse = "\n"),
      if (runif(1) < 0.9) line() else ""
    )
  }, "")
}

# Seeded values that a user might give the design's fields, many of which clash.
plausible_state <- function() {
  pool <- list(
    kind = app_kinds(), target = c("25%", "0.3", "1/3"), ei = "20% to 35%",
    doses = c("1, 2.5, 4, 8", toString(paste(1:4, "\u00b5g")), "a,b; \"c\"; d\\; e&=#"),
    n_max = c("12", "18"), cohort_size = c("2", "1, 3", "2-4"), start = "2", window = "21",
    ewoc = "25%", variant = "expand", levels = c("-1, 1, 2, 3", "1, 2, 2a, 3"),
    added = "3 from cohort 2",
    random_cohort = "yes", titration = "yes", titration_to = "3", titration_moderate = "2",
    min_evaluable = "2", exclusion_cutoff = "97.5%", exclusion_min_n = "2", lowest_cutoff = "90%",
    boundaries = "0.2, 0.4", overrides = "1 of 1: D; 2 of 6: E", stop_at_n = "9",
    stop_consecutive = "Inf", mtd_min_n = "3", mtd_cap = c("yes", "no"), mtd_weights = "n",
    model = "logistic", skeleton = "5%, 10%, 20%, 35%", prior_var = "2", hold_above = "100%",
    ref_dose = "4", max_increase = c("150%", "200% from 0; 100% from 2.5"),
    max_increase_after_dlt = "100%", increase_from = "highest", prior = c("", "quantile"),
    max_at_dose = "10", late_dlt = "report", total = "15",
    amendments = c("3|n_max|24", "2|target|20%\n4|stop_at_n|\n4|cohort_size|4"),
    pending = c("predict", "tite"), escalate = "90%",
    deescalate = "10%", backfill = "yes", cap = "9", needs_response = "yes",
    expansion = c("yes", "one"),
    arm_size = "12", arms = c("1", "3"), looks = c("3 to 6", "10, 20"), event = "grade 3 event",
    tox_limit = "35%", tox_cutoff = "80%", false_stop = "5%", response_limit = "20%",
    futility_cutoff = "95%", margin = "10%", utility = c("0, 30, 50, 100", "9, 1, 1, 1")
  )
  groups <- list(
    c(prior = "own", prior_mean = "-0.85, 1", prior_sd = "1, 1", prior_cor = "-0.5"),
    c(two_drugs = "yes", partner = sample(c("B", "\u00b5 b"), 1), partner_doses = "200 mg"),
    c(on_target_chance = "50%", on_target_n = "6"),
    c(too_toxic_rate = "30%", too_toxic_chance = "0.9")
  )
  chosen <- runif(length(pool)) < 0.3 | names(pool) %in% c("kind", "target", "doses")
  app_state(vapply(pool[chosen], sample, "", 1), unlist(groups[runif(4) < 0.3]))
}
