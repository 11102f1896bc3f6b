# Imported from railML.
#
# Assumed:
# - Signals moved clear of a junction, or onto another signal's joint: S2/1 (20 m).
# - Signals with no function, whose kind follows from where they stand: E2.
# - Joints placed by rule (2), by track and PK: 1 42.821, 2 42.760.
# - Speeds assumed where the file gives none, by track: 2 (40 km/h), 4 (40 km/h).
# - The timetable is invented: a few short trains, from 06:00 to 23:00.
#
# Left out:
# - Elements that are not read: radiusChange (1).
# - Boards, and signals that are not main, distant or shunt signals: 90.
name: alameda-2.4
rulebook: adif
sourced: { es: "El plano de vías procede de un archivo railML.", en: The track plan comes from a railML file. }
invented:
  es: "Los trenes son inventados. Lo supuesto al importar figura al principio del archivo de línea."
  en: The trains are invented. What the import assumed is listed at the head of the line file.
boundaries: { OEST: Oeste, ESTE: Este }
tracks:
  "1": # Vía 1
    from: 40
    to: 45
    speed: 120
    axle_counters: true
    comes_from: OEST
    goes_to: ESTE
    speeds:
      - { from: 40, to: 41, speed: 70 }
      - { from: 43.5, to: 45, speed: 90 }
    gradients:
      - { from: 40.5, to: 41.5, permille: 12.5 }
level_crossings:
  - { name: "Camino del Río", pk: 43.6, tracks: ["1"] }
stations:
  ALA:
    name: "Álamo"
    pk: 42.4
    tracks:
      "2": # Vía 2
        from: 42
        to: 42.8
        speed: 40
        speeds:
          - { from: 42, to: 42.03, speed: 30 }
        gradients:
          - { from: 42, to: 42.8, permille: -2 }
      "4": { from: 42.72, to: 42.97, speed: 40 } # Vía 4
    platforms:
      "1": { from: 42.3, to: 42.5, side: below }
      "2": { from: 42.3, to: 42.499, side: above }
    points:
      "1": { track: "1", pk: 42, to: "2", side: above }
      "3": { track: "2", pk: 42.72, to: "4", side: above }
      "2": { track: "1", pk: 42.8, to: "2", side: above }
    signals:
      E'1: { track: "1", pk: 40.6, faces: up, kind: distant }
      E1: { track: "1", pk: 41.7, faces: up, kind: entry }
      S2/1: { track: "1", pk: 42.03, faces: down, kind: exit }
      S1/1: { track: "1", pk: 42.7, faces: up, kind: exit }
      E2: { track: "1", pk: 43.1, faces: down, kind: entry }
      S2/2: { track: "2", pk: 42.099, faces: down, kind: exit }
      S1/2: { track: "2", pk: 42.66, faces: up, kind: exit }
      M4: { track: "4", pk: 42.77, faces: down, kind: shunt }
    joints:
      "1": [41.95, 42.821]
      "2": [42.76]
timetable:
  opens: "06:00"
  trains:
    unit: { length: 70, max_speed: 120, acceleration: 0.8, full_power_from: 40, braking: 0.7, emergency_braking: 1.2 }
  services:
    T1:
      train: unit
      number: 1001
      first: "06:00"
      last: "22:40"
      every: 20
      enters: OEST
      leaves: ESTE
      calls:
        - { at: ALA, track: "1", minute: 4 }
    T2:
      train: unit
      number: 2002
      first: "06:08"
      last: "22:48"
      every: 20
      enters: ESTE
      leaves: OEST
      calls:
        - { at: ALA, track: "1", minute: 4 }
