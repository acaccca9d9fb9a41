# The constants of the search for peaks, each with its reason.

scan_rules <- list(
  step = 1.25, # between lambdas: a peak is broader than this, or the prevalence jumps across it
  fewest_steps = 6, # in a given range
  budget = 1 / 10, # of `max_events`, for each run
  # The scan needs the shape only, but takes what precision of chi is cheap. One for the highest
  # peak needs least.
  precision = 0.1, chi_aim = 0.02, cheap_events = 4e5,
  chi_precision = c(rough = 0.3, usual = 0.15, tail = 0.1, top = 0.05),
  doubt_precision = c(0.05, 0.025), # in turn, for a maximum that may or may not be a peak
  replicas = c(few = 2, usual = 4), # more are of use only to share out the states of a part
  largest_snapshot = 2^11, # nodes; saturated runs would cost much and tell nothing

  # The scan goes down until outbreaks have so many nodes, or this share of a small network's,
  tiny = 2.5, tiny_share = 0.1, lowest = 1e-3, # but not below this share of the guess.
  # It goes up to this prevalence, once chi has fallen. Saturating a large network is costly, and
  # seldom shows a further peak.
  full = c(small = 0.6, large = 0.25), large = 1e5, fallen = 0.8,
  attempts = 30, # by a typical node while it is infected: the end of all interest
  vast = 1e6, vast_share = 0.97, # an implicit network's outbreaks must stay below its threshold
  passed = 0.7, # of the first peak's height
  # No higher peak follows once chi is below this share of the top, and one would need so many
  # times the size of the network.
  none_higher = c(1 / 4, 10),

  # In n_mean between neighbours, behind which a narrow peak can hide. Outbreaks in weakly joined
  # parts have a shallow valley just past their first peak.
  jump = c(qs = 3, outbreaks = 1.6),
  # The narrowest gaps that are still halved, in steps.
  gaps = c(jump = 2^-11, top = 1 / 3, tail = 2 / 3, bump = 1 / 3, switch = 1 / 12),
  tail = c(from = 1 / 2, until = 2), # of the highest chi, and in chi itself
  kink = 0.04, # in the logarithm of the prevalence's slope
  switched = 0.2, # a part with less of the time on, or off, is settled
  hidden = 1 / 2, # of chi beside it: the least bump that a switching part must be able to hide
  # A peak stands out if chi falls by this much on both sides, and by so many errors more.
  fall = 0.03, errors = c(sure = 3, likely = 0.5, trend = 2)
)

glance_rules <- list(
  fewest_infected = 500, # below this a run of the scan costs no more than a glance
  n_over_chi = 20, # the state is then nearly normal, and far from dying out
  at_once = 4, most_events = c(all = 2e7, node = 200), # that one glance may take
  steepest = 1, # the slope times a step: n_mean about doubles
  # Each n_mean is known to this share of its rise in a step. Where that is above `loose_rise` the
  # slope falls so fast that less will do.
  noise = 0.01, loose_rise = 0.25,
  relaxation = 7, least_averaging = 4, # times the slope, which is about the time of relaxation
  least_memory = 0.6, # that time, where the slope is less
  least_node_time = 4e5 # so that no glance is far rougher than its neighbours
)

peak_rules <- list(
  # The share by which chi falls within the window. The cubic's misfit was measured for the usual
  # one, at which it is a fifth of these precisions.
  drop = c(usual = 0.25, widest = 0.45), precision = c(lambda = 0.005, chi = 0.02),
  misfit = c(lambda = 0.01, chi = 0.004), # of the window's half, and of the height
  least_place_error = 0.7, # of what the runs' own errors imply, which are on the safe side
  misfit_share = 1 / 3, # of the precision, that a wider window may cost
  above_valley = 1 / 3, # of a peak's height over its valley, where the window ends at the latest
  widest_gap = 0.7, # of the window, between runs of the scan
  narrowest = 0.3, # over sqrt(N): no continuous transition is much narrower

  # For a run to do without its parts, they must mix so many times over while it relaxes, and at
  # this share of the rate of absorption, or of the fastest that their labels can switch.
  mixing = c(relaxations = 4, flux = 1 / 3, lag = 1 / 4),
  history_share = 1 / 3, # of the precision in chi, for the `history_bias()` that all runs share

  runs = 8, # in a pass; the first has twice as many
  most_passes = 40,
  run_precision = 0.1, run_chi_precision = 0.15, # at which one run's states are judged
  # By these factors a cubic through even runs multiplies their joint error: in its height, and in
  # its place, taken as a share of the window's width over the drop.
  cubic_noise = c(chi = 1.5, lambda = 1.1),
  # The first pass takes this share of the time that the scan's error suggests: the larger if its
  # events cost less than the handling of a second pass.
  first_share = c(0.2, 1.2), cheap_events = c(plain = 5e6, with_parts = 1.5e7),
  first_budget = 1 / 8, # of `max_events`, at most
  growth = c(0.25, 1), # of the time so far, in one pass
  spent = 0.8, # of `max_events`
  hopeless = c(spent = 1 / 10, needed = 4), # of the default `max_events`
  widenings = 4, # passes, each by up to a half, for outbreaks to show that chi falls
  margin = 1.15, interior = 0.9, # in halves of the window: runs that count, and a top that does
  centred = 0.3, # of its width, by which the next window may differ
  competing = 1 / 4, longer = 4, # a pass with more competing runs is redone with longer ones
  fewest_absorptions = c(runs = 5, all = 20), # for a lifespan at the peak
  local = 1 / 4 # of the nodes that would take part if activity followed degree everywhere
)
