library(testthat)
library(i3p3)

test_check("i3p3")
