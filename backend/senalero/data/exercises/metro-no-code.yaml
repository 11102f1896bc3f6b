title: { es: Un tren sin código, en: A train with no code }
briefing:
  es: >-
    Lleva el tronco común del metro. El tren 1001 va en ATO de Etxebarri a Abando. Atienda las alarmas, avise de
    cualquier avería y haga que el tren llegue.
  en: >-
    You have the metro's common trunk. Train 1001 is running in ATO from Etxebarri to Abando. Attend to alarms, report
    any failure, and get the train there.
line: metro-bilbao
station: SAN
level: 3
minutes: 16
practice: true

timetable:
  dwell: 15
  services:
    up:
      train: unit
      number: 1001
      first: "07:00"
      enters: BSR1
      calls:
        [{ at: ETX, minute: 1.35 }, { at: BOL, minute: 2.85 }, { at: BAS, minute: 4.2 }, { at: SAN, minute: 5.4 },
         { at: CAV, minute: 7 }, { at: ABA, minute: 8 }]

start: { at: "07:02" }

events:
  - { id: failure, wait: 40, spread: 20, do: { fault: { kind: atp-encoder, element: "BAS:CVS1" } } }

objectives:
  - id: report
    text: { es: Avisar a mantenimiento del codificador averiado, en: Report the failed encoder to maintenance }
    when: { message: call-maintenance, element: "BAS:CVS1" }
    after: failure
    within: 180
    essential: true
    hints:
      - es: La alarma nombra el circuito. Envíe el aviso a mantenimiento para BAS CVS1.
        en: The alarm names the circuit. Send the message that calls maintenance, for BAS CVS1.
  - id: arrive
    text: { es: Llevar el tren 1001 hasta Abando, en: Get train 1001 to Abando }
    when: { train: 1001, reaches: "ABA:1" }
    after: failure
    within: 540
    weight: 2
    essential: true
    hints:
      - es: Sin código, el ATP detiene el tren. Selecciónelo para ver a qué espera.
        en: With no code the ATP stops the train. Choose it to see what it is waiting for.
      - es: Cuando esté parado, MAN BAS 1001 le autoriza el modo Manual, a 25 km/h, hasta el siguiente circuito con código.
        en: Once it stands, MAN BAS 1001 authorises Manual mode, at 25 km/h, as far as the next circuit with a code.

forbidden:
  - text: { es: Cesar los códigos de toda una estación, en: Stopping a whole station's codes }
    when: { command: CCA }
    penalty: 15

solution:
  - { when: { event: alarm-raised }, do: { acknowledge: all } }
  - { wait: 20, do: { message: { kind: call-maintenance, element: "BAS:CVS1" } } }
  - { when: { event: train-stopped }, wait: 15, do: { command: MAN BAS 1001 } }
