# Trenes Argentinos, "Pautas del señalamiento" (August 2014). Clause numbers are that document's.
# A figure without a clause is this project's choice.
name: Trenes Argentinos
runs_on: left # signals stand on this side of their track (26)

# From the most restrictive to the least. `speed` (km/h) holds until the next signal (16.1, 16.2).
# `before` is what the signal in rear shows (27).
aspects:
  stop: { lamps: [red], before: caution }
  caution: { lamps: [yellow], speed: 45, before: advanced-caution }
  advanced-caution: { lamps: [yellow, yellow], speed: 80, before: clear }
  clear: { lamps: [green], before: clear }
diverging_aspect: caution # the best aspect over points in reverse

# By the kind of signal at which a route ends: metres, or the whole block section beyond it (6.1.1, 28.11).
overlaps: { block: section, outer-entry: section, entry: section, exit: 250 }
overlap_release: { seconds: 15, at_speed: 25 } # after the time to run the last section at this speed

approach_locking: { seconds: 90, metres: 1200 } # the time is from 28.10
flank_reach: 150 # m searched for points that can protect a route
sighting: 450 # m from which a driver sees a signal
points_throw_seconds: 5
after_passing_at_stop: { wait_seconds: 120, speed: 15 } # 15

colours:
  free: "#e6c84a"
  route: "#36d168"
  occupied: "#ff4747"
  red: "#ff4747"
  yellow: "#f2c230"
  green: "#36d168"
