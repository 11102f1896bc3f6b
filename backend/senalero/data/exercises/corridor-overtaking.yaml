title: { es: Un adelantamiento en el corredor, en: Overtaking on the corridor }
briefing:
  es: >-
    Lleva Sagunt, con el enrutamiento automático apagado. Viene el mercancías 50001 y, detrás, el expreso 1101, que
    circula con Ebicab 900. Aparte el primero, dé paso al segundo y avise de cualquier avería.
  en: >-
    You have Sagunt, with automatic routing off. Freight 50001 is coming, and behind it express 1101, which runs under
    Ebicab 900. Put the first in the loop, let the second through, and report any failure.
line: corredor-mediterraneo
station: SAG
level: 3
minutes: 29
practice: true

timetable:
  services:
    goods:
      train: freight
      number: 50001
      calls: [{ at: MAS, track: "3", departs: "07:00" }, { at: SAG, track: "3", departs: "07:16" }, { at: ALM, track: "3", arrives: "07:29" }]
    express:
      train: express
      number: 1101
      priority: 2
      calls: [{ at: MAS, track: "1", departs: "07:11" }, { at: MON, track: "1", arrives: "07:27" }]

start:
  at: "07:03"
  do: { command: AEAI SAG }

events:
  - { id: failure, wait: 60, spread: 40, do: { fault: { kind: ebicab-encoder, element: "SAG:E1" } } }

objectives:
  - id: report
    text: { es: Avisar a mantenimiento del codificador averiado, en: Report the failed encoder to maintenance }
    when: { message: call-maintenance, element: "SAG:E1" }
    after: failure
    within: 240
    hints:
      - es: Avise por la señal SAG E1. Entretanto los trenes pasan a ASFA ante ella, y vuelven al Ebicab en la siguiente.
        en: Report signal SAG E1. Meanwhile trains fall back on ASFA there, and take up Ebicab again at the next.
  - id: loop
    text: { es: Apartar el mercancías en la vía 3, en: Put the freight on track 3 }
    when: { train: 50001, reaches: "SAG:3'" }
    within: 780
    essential: true
    hints:
      - { es: I SAG E1 S1/3 lo lleva al apartadero., en: I SAG E1 S1/3 takes it into the loop. }
  - id: through
    text: { es: Dar paso al expreso hacia Almenara, en: Let the express through towards Almenara }
    when: { train: 1101, reaches: "SAG:CV2" }
    after: loop
    within: 600
    weight: 2
    essential: true
    hints:
      - es: Cuando el mercancías haya parado y se libere su solape, haga I SAG E1 ALM1.
        en: Once the freight has stopped and its overlap has released, give I SAG E1 ALM1.

forbidden:
  - text: { es: Expedir el mercancías delante del expreso, en: Sending the freight on ahead of the express }
    when: { command: I SAG S1/3 }
    before: through
    penalty: 30

solution:
  - { wait: 20, do: { command: I SAG E1 S1/3 } }
  - { when: { event: alarm-raised }, do: { acknowledge: all } }
  - { wait: 20, do: { message: { kind: call-maintenance, element: "SAG:E1" } } }
  - { when: { event: train-arrived, train: 50001 }, wait: 45, do: { command: I SAG E1 ALM1 } }
