# What the final size of an outbreak needs of a model. All take the form of `check_model()`.

# Whether a node in each stage acts on others, at once or after spontaneous transitions.
may_act <- function(model) {
  rowSums(spontaneous_reach(model)[, unique(model$by[model$by > 0]), drop = FALSE]) > 0
}

# Whether a node can act on others for ever, from a start in these `stages`.
acts_for_ever <- function(model, stages = model$seeds) {
  model <- in_reach(model, stages)
  closed <- in_closed_set(spontaneous_reach(model))
  any((closed & chronic_stages(model) & may_act(model))[reachable_stages(model, stages)])
}

# Whether one outbreak gives the size at every lambda: see `SweepOn` in the core. The model must
# have only the transitions that can happen.
can_sweep <- function(net, model) {
  !is_temporal(net) && infects_once(model) && only_infects_susceptibles(model) &&
    !any(model$to == 1) && nrow(model_channels(model, which(model$by > 0))$profile) == 1
}

# For each strain, the stage in which an infection with it begins. A model's first seed need not be
# one of them: it may be a course that infects no one.
strain_seeds <- function(model) {
  entries <- model$to[infecting(model)]
  vapply(model_strains(in_reach(model)), \(stages) c(intersect(entries, stages), stages)[1], 0L)
}
