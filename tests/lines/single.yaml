# Two passing stations on single track, with automatic block both ways between them.
#
#  WEST - AAA - E'2 - A2/1 --- A1/1 --- E'1 - BBB - EAST
#                          A1/2 --- A2/2
name: Single track
rulebook: argentina
boundaries: { WEST: West, EAST: East }
tracks:
  "1": { from: 0, to: 16, speed: 100, row: 0, comes_from: WEST, goes_to: EAST }
patterns:
  loop:
    tracks:
      "2": { from: -0.3, to: 0.3, speed: 40, row: -1 }
    platforms:
      "1": { from: -0.15, to: 0.15, side: below }
      "2": { from: -0.15, to: 0.15 }
    points:
      "11": { track: "1", pk: -0.3, to: "2" }
      "12": { track: "1", pk: 0.3, to: "2" }
    signals:
      E'1: { track: "1", pk: -1.6, faces: up, kind: outer-entry }
      E1: { track: "1", pk: -0.6, faces: up, kind: entry }
      S1/1: { track: "1", pk: 0.2, faces: up, kind: exit }
      S1/2: { track: "2", pk: 0.2, faces: up, kind: exit }
      E'2: { track: "1", pk: 1.6, faces: down, kind: outer-entry }
      E2: { track: "1", pk: 0.6, faces: down, kind: entry }
      S2/1: { track: "1", pk: -0.2, faces: down, kind: exit }
      S2/2: { track: "2", pk: -0.2, faces: down, kind: exit }
stations:
  AAA:
    name: Alameda
    pk: 3
    pattern: loop
    signals:
      A2/2: { track: "1", pk: 9, faces: down, kind: block }
      A1/2: { track: "1", pk: 7, faces: down, kind: block }
  BBB:
    name: Bosque
    pk: 13
    pattern: loop
    signals:
      A2/1: { track: "1", pk: 7, faces: up, kind: block }
      A1/1: { track: "1", pk: 9, faces: up, kind: block }
timetable:
  trains:
    unit: { length: 100, max_speed: 100, acceleration: 0.8, full_power_from: 40, braking: 0.7, emergency_braking: 1.2 }
  services:
    east:
      { train: unit, number: 1, first: "06:00", enters: WEST, leaves: EAST,
        calls: [{ at: AAA, track: "1", minute: 5 }, { at: BBB, track: "1", minute: 15 }] }
    west:
      { train: unit, number: 2, first: "06:04", enters: EAST, leaves: WEST,
        calls: [{ at: BBB, track: "2", minute: 5 }, { at: AAA, track: "2", minute: 22 }] }
