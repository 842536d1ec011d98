# Drives the app in a headless browser through WebDriver, on loopback only. The browser is Chromium
# or, with I3P3_BROWSER=firefox, Firefox.

in_firefox <- identical(Sys.getenv("I3P3_BROWSER"), "firefox")

driver_name <- if (in_firefox) "geckodriver" else "chromedriver"

patience <- as.numeric(Sys.getenv("I3P3_BROWSER_SECONDS", "120"))

# Each look costs the browser time that the app could use, so the looks grow further apart.
wait_for <- function(check, what, seconds = patience) {
  deadline <- Sys.time() + seconds
  pause <- 0.1
  while (!isTRUE(outcome <- tryCatch(check(), error = conditionMessage))) {
    if (Sys.time() > deadline) stop("Timed out waiting for ", what, ": ", outcome, call. = FALSE)
    Sys.sleep(pause)
    pause <- min(2 * pause, 0.8)
  }
}

# The port that a starting process announces in its log.
announced_port <- function(log, pattern, port = "\\1") {
  find <- function() sub(pattern, port, grep(pattern, readLines(log, warn = FALSE), value = TRUE))
  wait_for(function() length(find()) > 0, pattern)
  find()[1]
}

webdriver <- function(url, method = "POST", body = structure(list(), names = character())) {
  handle <- curl::new_handle(customrequest = method, noproxy = "*")
  if (method == "POST") {
    curl::handle_setopt(handle, postfields = jsonlite::toJSON(body, auto_unbox = TRUE))
    curl::handle_setheaders(handle, "Content-Type" = "application/json")
  }
  response <- curl::curl_fetch_memory(url, handle)
  text <- rawToChar(response$content)
  Encoding(text) <- "UTF-8"
  value <- jsonlite::fromJSON(text)$value
  if (response$status_code != 200) stop(value$message, call. = FALSE)
  value
}

chromium_options <- function(folder) {
  flags <- c(
    "--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-sync",
    "--disable-background-networking", "--disable-component-update", "--disable-dev-shm-usage",
    "--force-prefers-reduced-motion", "--window-size=1366,900",
    paste0("--user-data-dir=", file.path(folder, "profile")),
    if (Sys.info()[["effective_user"]] == "root") "--no-sandbox"
  )
  list("goog:chromeOptions" = list(args = flags, prefs = list(
    download.default_directory = folder,
    profile.default_content_setting_values.automatic_downloads = 1L
  )))
}

firefox_options <- function(folder) {
  list("moz:firefoxOptions" = list(
    args = c("-headless", "--width=1366", "--height=900"),
    prefs = list(
      browser.download.folderList = 2L, browser.download.dir = folder,
      browser.download.alwaysOpenPanel = FALSE
    )
  ))
}

# Skips a file of tests that cannot run here.
local_browser_tests <- function(frame = parent.frame()) {
  skip_on_cran()
  skip_if(!nzchar(Sys.which(driver_name)), paste("needs", driver_name))
  for (package in c("shiny", "bslib", "callr", "curl", "readxl")) skip_if_not_installed(package)
  local_child_library(frame)
}

dose_cell <- function(row, cell) sprintf(".doses tbody tr:nth-child(%d) .%s input", row, cell)

# Starts the app and a browser on it, until `frame` ends.
local_app <- function(frame = parent.frame()) {
  folder <- withr::local_tempdir(.local_envir = frame)
  logs <- file.path(folder, c("app.log", "driver.log"))
  # The app gets a temporary folder of its own, so that a test can see what it leaves there.
  scratch <- file.path(folder, "scratch")
  dir.create(scratch)
  app <- callr::r_bg(
    function() shiny::runApp(i3p3::i3p3_app()), stdout = logs[1], stderr = "2>&1",
    env = c(callr::rcmd_safe_env(), TMPDIR = scratch)
  )
  withr::defer(app$kill_tree(), frame)
  driver <- processx::process$new(driver_name, "--port=0", stdout = logs[2], stderr = "2>&1")
  withr::defer(driver$kill_tree(), frame)

  listening <- ".*(successfully on port |Listening on 127.0.0.1:)([0-9]+).*"
  root <- sprintf("http://127.0.0.1:%s/session", announced_port(logs[2], listening, "\\2"))
  options <- if (in_firefox) firefox_options(folder) else chromium_options(folder)
  session <- webdriver(root, body = list(capabilities = list(alwaysMatch = options)))
  send <- function(path, ...) webdriver(paste0(root, "/", session$sessionId, path), ...)
  withr::defer(send("", "DELETE"), frame)
  url <- sprintf("http://127.0.0.1:%s/", announced_port(logs[1], ".*http://127.0.0.1:([0-9]+).*"))
  actions <- browser_actions(send, folder)
  actions$open(url)
  c(actions, url = url, scratch = scratch, log = logs[1], stop = app$kill)
}

browser_actions <- function(send, folder) {
  on <- function(css, action, ...) {
    element <- send("/element", body = list(using = "css selector", value = css))[[1]]
    send(paste0("/element/", element, action), ...)
  }
  script <- function(code) send("/execute/sync", body = list(script = code, args = list()))
  text <- function(css) gsub("\\s+", " ", on(css, "/text", "GET"))
  click <- function(css) wait_for(function() is.null(on(css, "/click")), paste("a click on", css))
  keys <- function(css, text) {
    wait_for(function() is.null(on(css, "/value", body = list(text = text))), css)
  }
  resize <- function(width, height = 900) {
    if (in_firefox) {
      frame <- script("return [outerWidth - innerWidth, outerHeight - innerHeight]")
      size <- c(width, height) + frame
      return(send("/window/rect", body = list(width = size[1], height = size[2])))
    }
    send("/goog/cdp/execute", body = list(
      cmd = "Emulation.setDeviceMetricsOverride",
      params = list(width = width, height = height, deviceScaleFactor = 1, mobile = FALSE)
    ))
  }
  state <- function() unlist(script("return currentState()"))
  expect_soon <- function(check) {
    try(wait_for(check, "a condition"), silent = TRUE)
    testthat::expect_true(check(), label = deparse1(body(check)))
  }
  list(
    state = state, expect_soon = expect_soon,
    expect_state = function(fields) {
      expect_soon(function() identical(state()[names(fields)], fields))
    },
    set = function(id, text) script(sprintf("$('#%s').val(`%s`).change()", id, text)),
    script = script, text = text, click = click, resize = resize,
    address = function() send("/url", "GET"),
    settle = function() await_calm(script),
    # The address is written a moment after an edit.
    reload = function() {
      wait_for(function() script("return location.search === currentLink()"), "the address")
      send("/refresh")
      await_connection(script)
    },
    open = function(url) {
      send("/url", body = list(url = url))
      await_connection(script)
    },
    back = function() send("/back"),
    # Whether the first visible match lies wholly within the window.
    in_view = function(css) {
      script(sprintf(
        "const box = $('%s').filter(':visible')[0].getBoundingClientRect();
        return box.top >= -1 && box.bottom <= innerHeight + 1;", css
      ))
    },
    step = function(id) click(sprintf("#step a[data-value='%s']", id)),
    choose = function(css, value) click(sprintf("%s option[value='%s']", css, value)),
    # Control-A first, so that the keys replace what was there. Only a call's end releases Control.
    type = function(css, text) lapply(c("\ue009a", paste0("\ue003", text)), keys, css = css),
    paste = function(css, text) {
      script(sprintf(
        "const event = new Event('paste', {bubbles: true});
        event.clipboardData = {getData: () => %s};
        $(`%s`)[0].dispatchEvent(event);",
        deparse(text), css
      ))
    },
    upload = function(css, path) keys(css, normalizePath(path)),
    expect_text = function(css, pattern) {
      seen <- paste("no element", css)
      matches <- function() {
        seen <<- text(css)
        grepl(pattern, seen)
      }
      try(wait_for(matches, pattern), silent = TRUE)
      testthat::expect_match(seen, pattern)
    },
    wait_drawn = function(id) {
      wait_for(function() script(sprintf("return $('#%s-plot img:visible').length > 0", id)), id)
    },
    # `start` does what leads to the download.
    download = function(css, name, start = function() click(css)) {
      path <- file.path(folder, name)
      unlink(path)
      start()
      wait_for(
        function() file.size(path) > 0,
        paste(c(name, list.files(folder), readLines(file.path(folder, "app.log"))), collapse = "\n")
      )
      path
    },
    # No screen is wider than a phone. Set I3P3_SCREENSHOTS to a folder to keep pictures of each.
    check_screen = function(name) {
      resize(390)
      wait_for(function() script("return document.documentElement.scrollWidth <= innerWidth"), name)
      resize(1366)
      testthat::expect_equal(script("return $('.shiny-output-error:visible').text()"), "")
      pictures <- Sys.getenv("I3P3_SCREENSHOTS")
      for (width in if (nzchar(pictures)) c(390, 1366)) {
        resize(width)
        await_calm(script)
        script("scrollTo({top: 0, behavior: 'instant'})")
        resize(width, min(script("return document.body.scrollHeight"), 5000))
        await_calm(script)
        path <- file.path(pictures, sprintf("%s-%d.png", name, width))
        writeBin(jsonlite::base64_dec(send("/screenshot", "GET")), path)
        resize(width)
      }
    }
  )
}

await_connection <- function(script) {
  wait_for(function() script("return Boolean(Shiny.shinyapp.config)"), "the connection")
}

# Until the app has been idle for a second.
await_calm <- function(script) {
  since <- Sys.time()
  wait_for(function() {
    busy <- script("return $('html.shiny-busy, .recalculating:visible').length > 0")
    if (busy) since <<- Sys.time()
    Sys.time() > since + 1
  }, "the app to be idle")
}
