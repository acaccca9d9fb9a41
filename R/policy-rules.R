# The constants of the policies for a run, each with its reason. Times are in units of one over
# the goal's `pace`, which for SIS on a static network is mu.

run_rules <- list(
  shortest_stage = 4, # in which a start is all but replaced
  memories = 4, # times `model_memory()`, likewise
  # A review costs as much as these events. They are not waited for beyond this share of a budget,
  # or this time.
  warming_events = 1e5, warming_share = 1 / 16, longest_warming = 2^11,
  relax_budget = 1 / 3, # of `max_events`; the rest is for averaging
  relax_to_average = 1 / 8, # a more precise estimate can see a smaller transient
  first_average = 16, # times the relaxation at most, as the error is still poorly known
  growth = c(least = 1.25, unsteady = 2, most = 4), # of the averaging in one stage
  # Of a given averaging, which then doubles, so that weights improve, and controls get more blocks.
  given_start = 1 / 4,
  overshoot = 1.1, # aims just past the precision, to spare a last short stage
  least_stage = 1 / 8, # of the averaging so far: a shorter one would change nothing
  budget_margin = 0.97, # so that a stage is seldom cut short
  # Standard errors between two halves that count as a drift. A false alarm costs more later on.
  drift = c(relaxing = 3, averaging = 5),
  fewest_samples = 5, # independent ones in each replica; fewer mean that replicas disagree
  most_groups = 32, # for the jackknife: finer groups are correlated
  fewest_segments = 8, # for the errors of distributions
  chi_aim = 3, # times `precision`, for as long as that is cheap
  cheap_events = 3000, # over precision^2: about what an easy case takes
  # The short histories of the first stages lack the rare large outbreaks, which return over this
  # many lifespans, divided by `precision`. They are waited for within a share of the cheap events.
  history_lifespans = 15, history_events = 1 / 5,
  directed_history = 8, # times as many: activity must go round a whole cycle to return
  fewest_absorptions = 10 # for 1 / p1 to mean anything
)

control_rules <- list(
  slopes = 7, fewest_blocks = 32, fewest_folds = 4, # for the regression
  least_variance = 6, # of n, which then often takes twice as many values as there are powers
  reach = 1 / 14, # of a peak's window, over which their slopes change notably
  ridge = 0.3, # over the number of blocks: the controls are much alike
  least_damping = 0.2, # a stronger feedback through restarts would amplify the slopes' noise
  # In the variance of blocks. Less may be chance. More would leave a run so short that biases of
  # the order of one over its length could show.
  gain = c(least = 1.2, most = 16),
  fewest_absorptions = 30, # for `p1` to be near enough to normal
  most_tilts = 100 # steps that fit the distribution to the averages; five are usual
)

history_rules <- list(
  # The share of a run that its history spans: least while the start may still be in it.
  span = c(falling = 1 / 8, relaxing = 0.33, averaging = 1 / 2),
  settled_absorptions = 30, # after which a run has fallen from its start
  # A history of L lifespans leaves a bias of order 1 / L. With L this many times the square root of
  # all absorptions, the bias stays a small share of the standard error.
  root_factor = 16,
  # While a run is young beside its model's memory, the history spans at most so many memories. A
  # longer one ages it too slowly, and a shorter one loses long-lived configurations by chance.
  young_span = 16,
  per_lifespan = 2, size = c(100, 1e5), # configurations
  closest = 1 / 2, # saves that are closer add little
  most_nodes = 2^21, fewest = 32, # bound the memory of large outbreaks
  fewest_of_state = 200, # so that a rare state does not lose its activity
  # A part's activity is renewed at every restart in a history of so few lifespans or
  # configurations.
  renewal = c(lifespans = 10, most = 40),
  largest_outbreak = 2^17 # as in the core, which saves none larger
)

cycle_rules <- list(
  most_phases = 2^15, # one for each mean time infected; their histories must fit in memory
  bias = 1, # over the number of periods in a history; up to 0.6 was measured
  lull_margin = 1, # beyond log(N) infections, by when the last of N infected nodes has recovered
  # A part is forgetful if its stays are at most so many times the shortest, in which survival
  # raises its weight by at most so many e-folds.
  brief_stay = 2, small_gain = 1,
  # The mean's change within a bin of the period adds to the variance, as the square of its width.
  bins_per_life = 64, bins = c(256, 2^18)
)

part_rules <- list(
  most_edges = 2.5e5, # searched for clusters: a larger network gives its densest ones
  max_leak = 0.1, # of a cluster's links; sparse random graphs have no cut this narrow
  # A group is dense if its inner strength is so many times the mean, and it keeps some links
  # inside.
  dense = 1.25, dense_leak = 0.75,
  new_peak = 1.1, # times the eigenvalue of all inside it: a group, and not a region around one
  hub = 3, # times the mean strength
  same = 0.8, # of their nodes, in a hub and a cluster that are one part
  rival = 0.6, # of the top eigenvalue: may outlive the rest even below its own threshold
  large_component = 0.1, # of the nodes: searched for parts of its own
  rare = 0.05, # of its rivals' rate: a transition that hardly joins two strains
  beyond_lone = 10, # lifespans of a lone node, which no state of a few nodes comes near
  slow = 2, # times as long infected as the quickest quarter of the nodes
  most = c(
    hub = 8, component = 8, group = 24, region = 24, "slow node" = 8, strain = 16,
    "endemic state" = 1
  ),
  most_in_all = 64 # as in the core
)

state_rules <- list(
  inspect_interval = 4, # costs a few percent at most
  survey = 16, # a part that cannot hold the activity has lost it by then
  lost_level = 4, most_surveys = 5, # a hub that outlives the bulk loses about one survey in three
  region_trial = 256, # for which a probe tries whether a region can hold the activity
  # After so many inspections a probe knows a part's level, and corrects a survey that saw so many
  # times as much.
  probed_level = 50, inflated = 2,
  label_lag = 16, first_weighing = 32, # a label outlasts its part's activity by four inspections
  marks = c(low = 0.1, high = 0.75), # of a part's number infected when it is on
  aftermath = 1 / 3, # of that number: a part that stays below it is not really on
  unseen_count = 0.5, # Jeffreys' estimate of a count that was zero
  reaches = c(2, 4), # an error must cover 95% at twice its size, and all at four times
  # The rates of a hub that lives for 6 scatter 2.4 times as widely as Poisson's law has it. That
  # fades in states that live for longer than this.
  scatter = 2.4, short_life = 200,
  sample_time = 100, # between independent samples of a part's count; it enters by its logarithm
  slack = 2, # standard errors by which time shares may miss the weights by chance
  # Labels are not quite Markov, so this share of what the weights corrected counts as error.
  residual = 1 / 4,
  notable = 1 / 2, # of an error: worth a probe, or the weighting
  challenge = 2, # times the weighted part's influence, for another to take its place
  settling = 3.9, # times the moment at which replicas were last moved: two doublings
  enough_entries = 10, # for the replicas' own visits to say what a state is like
  least_probed = 1 / 16, # of the replicas' time in a state
  deeper = 1 / 2, # of their rate of leaving: a probe that is slower has found another state
  most_worth = 5, # an entry at a hub was measured at up to 4, and too much is the safe side
  probe_first = 16, probe_growth = 3, # only a probe's latest stage counts, as it too must relax
  probe_share = 1 / 4, # a state that has more of the time needs no probe
  unreviewed_events = 2e4, # a probe whose next stage takes fewer goes on with no review
  probe_events = 7e5, # are always affordable; beyond that, as many as the replicas have had
  early_probes = 1 / 8, # of that, while a run relaxes and never dies out: most doubts then pass
  fastest_floor = 0.01, # labels cannot switch off much faster
  # Equal strong components in a row hand on the law so slowly that the first seems to live up to
  # this many times less long than the rest.
  twin_tie = 1.05,
  many_switches = 100, # beyond which it is lifespans that leave the weights in doubt
  holding = 32 # a part that stays on for longer is reported as holding the activity
)

splitting_rules <- list(
  qs_precision = 0.02, # the replicas are then well relaxed, and have seen any short lifespan
  qs_budget = 1 / 2, # of `max_events`
  plain_absorptions = 5, # with so many seen, counting more is cheaper than splitting
  survey = 50, first_events = 2e4, # of each replica, to find the mean and spread of the score
  launch = 1.5, # standard deviations below the mean, and at most half way to extinction
  most_levels = 400,
  known_arrivals = 20, # copies, for a level's probability to be known roughly
  # Beyond the known levels the plan goes on for this many e-folds, and this share of those known.
  ahead = c(6, 0.25),
  memories = 20, # of the model, for which each replica's own path is followed at least
  # So many periods, over the precision, count as a memory. A last partial one then matters little.
  period_share = 0.1,
  tree_events = 10, # times a trial stage's events, for one excursion while the plan is unsure
  loosest = 0.18 # with fewer than 30 effective excursions the error cannot be trusted
)
