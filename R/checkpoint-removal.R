# A checkpoint's folder may hold the user's files too. A record is known as the package's own by its
# name and its seal; a draft, which may be half written, by its name. Nothing else is removed, no
# link is followed, and no path is taken for a wildcard.

task_pattern <- "task-[0-9a-f]{16}"

# A draft lives for the moment that it takes to write. One this old was left by a killed process,
# even if the clocks of a cluster disagree.
abandoned_draft_seconds <- 3600

# The paths in `folder` whose whole name matches `pattern`, without links.
paths_named <- function(folder, pattern) {
  names <- grep(paste0("^", pattern, "$"), list.files(folder), value = TRUE, useBytes = TRUE)
  paths <- file.path(folder, names)
  paths[Sys.readlink(paths) %in% ""]
}

own_records <- function(folder, keys) {
  Filter(\(path) is_sealed(record_bytes(path)), paths_named(folder, paste0(keys, "[.]ckpt")))
}

own_drafts <- function(folder) {
  keys <- paste(c(manifest_keys, task_pattern), collapse = "|")
  paths_named(folder, paste0("(", keys, ")[.]ckpt([.][0-9a-f]{16})?[.]part"))
}

remove_abandoned_drafts <- function(folder) {
  drafts <- own_drafts(folder)
  age <- difftime(Sys.time(), file.mtime(drafts), units = "secs")
  unlink(drafts[which(age > abandoned_draft_seconds)], expand = FALSE)
}

# The records of tasks, and the checkpoints that a study keeps for its unfinished ones.
remove_tasks <- function(folder) {
  unlink(own_records(folder, task_pattern), expand = FALSE)
  for (inner in Filter(dir.exists, paths_named(folder, task_pattern))) remove_checkpoint(inner)
}

# The folder itself goes only if it held a checkpoint and nothing else.
remove_checkpoint <- function(folder) {
  held <- function() list.files(folder, all.files = TRUE, no.. = TRUE)
  if (length(held()) == 0) {
    return(invisible())
  }
  remove_tasks(folder)
  manifests <- unlist(lapply(manifest_keys, own_records, folder = folder))
  unlink(c(own_drafts(folder), manifests), expand = FALSE)
  if (length(held()) == 0) unlink(folder, recursive = TRUE, expand = FALSE)
}

# A damaged manifest is written anew. But a file of that name with no other trace of a checkpoint
# beside it is someone else's.
check_own_manifest <- function(store) {
  path <- Filter(file.exists, record_path(store, manifest_keys))
  bytes <- if (length(path) == 1) record_bytes(path, store$call)
  if (length(bytes) == 0 || is_sealed(bytes)) {
    return(invisible())
  }
  if (length(own_records(store$folder, task_pattern)) == 0) {
    refuse(c(
      "A checkpoint would overwrite {.file {path}}, which {.pkg metastable} cannot read.",
      i = "Move that file, or choose another folder."
    ), "checkpoint", call = store$call)
  }
}
