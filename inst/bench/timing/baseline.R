# Compiles the baseline program of the shared material and writes `net` for it. Returns a function
# that runs it and gives its row, with the `elapsed` seconds of the whole run.
function(net) {
  program <- file.path(tempdir(), "plain_sis")
  source_file <- file.path(Sys.getenv("METASTABLE_SHARED"), "baseline", "plain_sis.cpp")
  if (!file.exists(program)) {
    stopifnot(system2("c++", c("-O2", "-std=c++17", shQuote(source_file), "-o", program)) == 0)
  }
  files <- file.path(tempdir(), c("headed.txt", "edges.txt"))
  metastable::write_net(net, files[1])
  system2("tail", c("-n", "+2", files[1]), stdout = files[2])
  function(method, lambda, t_relax, t_average, seed = 1) {
    arguments <- c(files[2], method, lambda, t_relax, t_average, seed)
    elapsed <- system.time(output <- system2(program, arguments, stdout = TRUE))[["elapsed"]]
    cbind(utils::read.csv(text = output), elapsed = elapsed)
  }
}
