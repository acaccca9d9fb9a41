# The seeds of the reader of saved runs are the replicas of a short run at each of its stages, and
# the running task in the tests' checkpoint of format 1.
folder <- commandArgs(trailingOnly = TRUE)[1]
inner <- asNamespace("metastable")
count <- 0
write_seed <- function(bytes) writeBin(bytes, file.path(folder, count <<- count + 1))

write_replicas <- function(run) {
  order <- c(
    "random", "present", "histories", "phases", "latest_high", "stage", "sums", "controls", "times",
    "segments", "state_times", "lifetimes", "snapshots", "splitting"
  )
  for (replica in inner$core_sampler_save(run$sampler)) {
    write_seed(unlist(lapply(unname(replica$fields[order]), function(field) {
      c(writeBin(c(length(field) %/% 8L, 0L), raw(), endian = "little"), field)
    })))
  }
}

local({
  net <- metastable::net_star(12)
  model <- inner$check_model("sis", net)
  goal <- inner$qs_goal(net, model,
    t_relax = 40, t_average = 20, replicas = 1, activity = TRUE, history_size = 6
  )
  job <- inner$new_job(net, model, goal, list(seed = c(1, 2)), 1)
  job$parts <- structure(inner$new_parts("group", list(1:3, 4:5), 4), mu = 1, exponential = TRUE)
  run <- inner$start_run(job, inner$new_tasks(job, 0.4, goal)[[1]])
  while (is.null(run$plan$verdict) && count < 100) {
    write_replicas(run)
    while (!inner$core_sampler_round(list(run$sampler), 1, list)) next
    run <- inner$end_stage(run, job)
  }
  write_replicas(run)
})

store <- list(folder = "tests/testthat/saved/format-1/checkpoint")
for (key in sub("[.]ckpt", "", list.files(store$folder, "^task"))) {
  state <- inner$read_record(store, key)$state
  if (!is.null(state)) write_seed(state)
}
