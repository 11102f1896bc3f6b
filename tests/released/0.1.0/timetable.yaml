# José C. Paz – Pilar, from sheet.csv
dwell: 30
turn_round: 180
ready: 60
paced: true
services:
  "4001":
    train: local
    number: "4001"
    calls:
      - { at: JCP, track: "1", departs: "07:00" }
      - { at: DER, track: "1", arrives: "07:09", departs: "07:10" }
      - { at: PIL, track: "1", arrives: "07:19" }
  "4003":
    train: local
    number: "4003"
    calls:
      - { at: JCP, track: "1", departs: "07:30" }
      - { at: DER, departs: "07:39", stops: false }
      - { at: PIL, track: "1", arrives: "07:49" }
  "4005":
    train: local
    number: "4005"
    calls:
      - { at: JCP, track: "1", departs: "23:50" }
      - { at: DER, track: "1", arrives: "23:59", departs: "24:00" }
      - { at: PIL, track: "1", arrives: "24:09" }
