# Drives the app in headless Chromium through ChromeDriver's WebDriver interface, on loopback only.

wait_for <- function(check, what, seconds = 90) {
  deadline <- Sys.time() + seconds
  while (!isTRUE(tryCatch(check(), error = function(error) FALSE))) {
    if (Sys.time() > deadline) stop("Timed out waiting for ", what, call. = FALSE)
    Sys.sleep(0.1)
  }
}

# The port that a starting process announces in its log.
announced_port <- function(log, pattern) {
  find <- function() sub(pattern, "\\1", grep(pattern, readLines(log, warn = FALSE), value = TRUE))
  wait_for(function() length(find()) > 0, pattern)
  find()[1]
}

webdriver <- function(url, method = "POST", body = structure(list(), names = character())) {
  handle <- curl::new_handle(customrequest = method, noproxy = "*")
  if (method == "POST") {
    curl::handle_setopt(handle, postfields = jsonlite::toJSON(body, auto_unbox = TRUE))
  }
  response <- curl::curl_fetch_memory(url, handle)
  text <- rawToChar(response$content)
  Encoding(text) <- "UTF-8"
  value <- jsonlite::fromJSON(text)$value
  if (response$status_code != 200) stop(value$message, call. = FALSE)
  value
}

# Starts the app and a browser on it, until `frame` ends.
local_app <- function(frame = parent.frame()) {
  folder <- withr::local_tempdir(.local_envir = frame)
  logs <- file.path(folder, c("app.log", "driver.log"))
  app <- callr::r_bg(function() shiny::runApp(i3p3::i3p3_app()), stdout = logs[1], stderr = "2>&1")
  withr::defer(app$kill_tree(), frame)
  driver <- processx::process$new("chromedriver", "--port=0", stdout = logs[2], stderr = "2>&1")
  withr::defer(driver$kill_tree(), frame)

  flags <- c(
    "--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-sync",
    "--disable-background-networking", "--disable-component-update", "--disable-dev-shm-usage",
    "--window-size=1280,1000", paste0("--user-data-dir=", file.path(folder, "profile")),
    if (Sys.info()[["effective_user"]] == "root") "--no-sandbox"
  )
  options <- list(args = flags, prefs = list(
    download.default_directory = folder,
    profile.default_content_setting_values.automatic_downloads = 1L
  ))
  root <- sprintf(
    "http://127.0.0.1:%s/session", announced_port(logs[2], ".*successfully on port ([0-9]+).*")
  )
  session <- webdriver(root, body = list(capabilities = list(
    alwaysMatch = list("goog:chromeOptions" = options)
  )))
  send <- function(path, ...) webdriver(paste0(root, "/", session$sessionId, path), ...)
  withr::defer(send("", "DELETE"), frame)
  url <- sprintf("http://127.0.0.1:%s/", announced_port(logs[1], ".*http://127.0.0.1:([0-9]+).*"))
  send("/url", body = list(url = url))
  c(browser_actions(send, folder), url = url)
}

browser_actions <- function(send, folder) {
  on <- function(css, action, ...) {
    element <- send("/element", body = list(using = "css selector", value = css))[[1]]
    send(paste0("/element/", element, action), ...)
  }
  script <- function(code) send("/execute/sync", body = list(script = code, args = list()))
  text <- function(css) gsub("\\s+", " ", on(css, "/text", "GET"))
  click <- function(css) wait_for(function() is.null(on(css, "/click")), paste("a click on", css))
  list(
    script = script, text = text, click = click,
    type = function(css, keys) {
      on(css, "/clear")
      on(css, "/value", body = list(text = keys))
    },
    upload = function(css, path) on(css, "/value", body = list(text = normalizePath(path))),
    expect_text = function(css, pattern) {
      try(wait_for(function() grepl(pattern, text(css)), pattern), silent = TRUE)
      testthat::expect_match(text(css), pattern)
    },
    download = function(css, name) {
      wait_for(function() grepl("session", on(css, "/attribute/href", "GET")), css)
      click(css)
      wait_for(
        function() file.size(file.path(folder, name)) > 0,
        paste(c(name, list.files(folder), readLines(file.path(folder, "app.log"))), collapse = "\n")
      )
      file.path(folder, name)
    },
    # Set I3P3_SCREENSHOTS to a folder to keep a picture of each screen.
    screenshot = function(name) {
      if (nzchar(Sys.getenv("I3P3_SCREENSHOTS"))) {
        Sys.sleep(2)
        picture <- jsonlite::base64_dec(send("/screenshot", "GET"))
        writeBin(picture, file.path(Sys.getenv("I3P3_SCREENSHOTS"), paste0(name, ".png")))
      }
    }
  )
}
