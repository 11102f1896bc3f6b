title: { es: Fusión de lámparas, en: A lamp failure }
briefing:
  es: >-
    Lleva Derqui, con el enrutamiento automático encendido. El tren 3001 viene de José C. Paz y debe seguir a Pilar. Un
    clic en una señal dice por qué está a peligro. Que el tren pierda lo menos posible, y avise de cualquier avería.
  en: >-
    You have Derqui, with automatic routing on. Train 3001 is coming from José C. Paz and must go on to Pilar. A click
    on a signal says why it is at stop. Let the train lose as little time as you can, and report any failure.
line: san-martin
level: 2
minutes: 18
practice: true

variants:
  - { signal: S1, berth: "DER:1", beyond: "DER:CV10b" }
  - { signal: E1, berth: "DER:CVE'1", beyond: "DER:CV7a" }

timetable:
  services:
    up:
      train: local
      number: 3001
      calls:
        [{ at: JCP, track: "1", departs: "06:58" }, { at: DER, track: "1", departs: "07:06" },
         { at: PIL, track: "1", arrives: "07:14" }]

start: { at: "07:00" }

events:
  - id: failure
    wait: 100
    spread: 30
    do:
      - fault: { kind: lamp-green, element: "DER:$signal" }
      - fault: { kind: lamp-yellow, element: "DER:$signal" }
      - fault: { kind: lamp-second-yellow, element: "DER:$signal" }
  - { id: standing, when: { event: [train-stopped, train-arrived], train: 3001, element: [DER, $berth] }, do: [] }

objectives:
  - id: report
    text: { es: Avisar a mantenimiento de la señal $signal, en: Report signal $signal to maintenance }
    when: { message: call-maintenance, element: "DER:$signal" }
    after: failure
    within: 240
    weight: 2
    essential: true
    hints:
      - es: A la señal $signal solo le queda el rojo. Envíe el telefonema de aviso a mantenimiento para DER $signal.
        en: Signal $signal can show only red. Send the message that calls maintenance, for DER $signal.
  - id: pass
    text: { es: Hacer que el tren 3001 rebase la señal $signal, en: Get train 3001 past signal $signal }
    when: { train: 3001, reaches: [$beyond, "DER:CV10b"] }
    after: standing
    within: 240
    weight: 2
    essential: true
    hints:
      - es: "No anule la ruta: mantiene enclavadas las agujas, aunque la señal no abra."
        en: "Do not cancel the route: it keeps the points locked, though the signal will not clear."
      - es: Con el tren parado ante la señal, autorice el rebase por telefonema, o con AUT DER $signal y ME DER.
        en: Once the train stands at the signal, authorise it past by message, or with AUT DER $signal and ME DER.
  - id: dispatch
    text: { es: Despachar el tren 3001 hacia Pilar, en: Send train 3001 on towards Pilar }
    when: { train: 3001, reaches: "DER:CV1/49.18" }
    after: pass
    essential: true
    hints:
      - es: Si anuló la ruta de salida, vuelva a hacerla con I DER S1 PIL1.
        en: If you cancelled the exit route, set it again with I DER S1 PIL1.

solution:
  - { when: { event: alarm-raised }, do: { acknowledge: all } }
  - { wait: 30, do: { message: { kind: call-maintenance, element: "DER:$signal" } } }
  - when: { event: [train-stopped, train-arrived], train: 3001 }
    wait: 25
    do: { message: { kind: pass-signal, train: 3001, element: "DER:$signal" } }
