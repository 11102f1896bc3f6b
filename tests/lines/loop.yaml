# A passing station on single track.
#
#                    S2/2 ----- 2 ----- S1/2
#                  /                         \
#  WEST -- E1 -- 11 - S2/1 ---- 1 ---- S1/1 - 12 -- E2 -- EAST
name: A passing loop
rulebook: argentina
boundaries: { WEST: West, EAST: East }
tracks:
  "1": { from: 0, to: 6, speed: 100, row: 0, comes_from: WEST, goes_to: EAST }
stations:
  AAA:
    name: Alameda
    pk: 3
    tracks:
      "2": { from: 2.7, to: 3.3, speed: 40, row: -1 }
    platforms:
      "1": { from: 2.85, to: 3.15, side: below }
      "2": { from: 2.85, to: 3.15 }
    points:
      "11": { track: "1", pk: 2.7, to: "2" }
      "12": { track: "1", pk: 3.3, to: "2" }
    signals:
      E1: { track: "1", pk: 2.4, faces: up, kind: entry }
      S1/1: { track: "1", pk: 3.2, faces: up, kind: exit }
      S1/2: { track: "2", pk: 3.2, faces: up, kind: exit }
      E2: { track: "1", pk: 3.6, faces: down, kind: entry }
      S2/1: { track: "1", pk: 2.8, faces: down, kind: exit }
      S2/2: { track: "2", pk: 2.8, faces: down, kind: exit }
timetable:
  trains:
    unit: { length: 100, max_speed: 100, acceleration: 0.8, full_power_from: 40, braking: 0.7, emergency_braking: 1.2 }
    goods: { length: 700, max_speed: 60, acceleration: 0.2, full_power_from: 20, braking: 0.3, emergency_braking: 0.5 }
  services:
    east: { train: unit, number: 1, first: "06:00", enters: WEST, leaves: EAST }
    long: { train: goods, number: 3, first: "06:20", enters: WEST, leaves: EAST, calls: [{ at: AAA, track: "2", minute: 6 }] }
    in: { train: unit, number: 5, first: "07:00", enters: WEST, calls: [{ at: AAA, track: "2", minute: 4 }], then: out }
    out: { train: unit, number: 6, first: "07:10", leaves: WEST, calls: [{ at: AAA, track: "2", minute: 0 }] }
