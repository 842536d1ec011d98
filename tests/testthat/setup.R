# The tests raise thousands of errors on purpose, and a backtrace for each would take a long time.
withr::local_options("rlang:::disable_trace_capture" = TRUE, .local_envir = teardown_env())
