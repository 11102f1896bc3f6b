title: { es: Aguja sin comprobación, en: Points without detection }
briefing:
  es: >-
    Lleva Derqui, con el enrutamiento automático encendido. El tren 3001 viene de José C. Paz y debe seguir a Pilar.
    Manténgalo en marcha con seguridad, atienda las alarmas y avise de cualquier avería.
  en: >-
    You have Derqui, with automatic routing on. Train 3001 is coming from José C. Paz and must go on to Pilar. Keep it
    moving safely, attend to alarms, and report any failure.
line: san-martin
level: 3
minutes: 20
practice: true

timetable:
  services:
    up:
      train: local
      number: 3001
      calls:
        [{ at: JCP, track: "1", departs: "06:56" }, { at: DER, track: "1", departs: "07:04" },
         { at: PIL, track: "1", arrives: "07:15" }]

start: { at: "07:00" }

events:
  - id: failure
    when: { train: 3001, reaches: "DER:1" }
    spread: 10
    do: { fault: { kind: points-no-detection, element: "DER:10b" } }
  - id: authorised
    when: { any: [{ message: pass-signal, element: "DER:S1" }, { event: authority-given, element: "DER:S1" }] }
    do: []

objectives:
  - id: report
    text: { es: Avisar a mantenimiento de la aguja 10b, en: Report points 10b to maintenance }
    when: { message: call-maintenance, element: ["DER:10a", "DER:10b"] }
    after: failure
    within: 240
    weight: 2
    essential: true
    hints:
      - es: La aguja 10b de Derqui ha perdido la comprobación. Envíe el telefonema de aviso a mantenimiento para DER 10b.
        en: Points 10b at Derqui have lost detection. Send the message that calls maintenance, for DER 10b.
  - id: secure
    text: { es: Impedir que la aguja se mueva, en: Keep the points from moving }
    when:
      any:
        - { state: bars, element: ["DER:10a", "DER:10b"], where: { kinds: moving } }
        - { call: work-done, element: ["DER:10a", "DER:10b"] }
    after: failure
    weight: 2
    hints:
      - es: Ningún tren pasa por una aguja sin comprobación que pueda moverse. Bloquéela con BA DER 10b.
        en: No train goes over undetected points that could move. Bar them with BA DER 10b.
  - id: dispatch
    text: { es: Hacer pasar el tren 3001 por la aguja hacia Pilar, en: Get train 3001 over the points towards Pilar }
    when: { train: 3001, reaches: "DER:CV1/49.18" }
    after: failure
    within: 480
    weight: 3
    essential: true
    hints:
      - es: Con la aguja bloqueada y el tren parado, autorice el rebase de S1 por telefonema, o con AUT DER S1 y ME DER.
        en: With the points barred and the train standing, authorise it past S1 by message, or with AUT DER S1 and ME DER.

forbidden:
  - text:
      es: Desbloquear la aguja antes de que pase el tren
      en: Lifting the bar on the points before the train has passed
    when: { command: [ABA DER 10a, ABA DER 10b] }
    after: authorised
    before: dispatch

solution:
  - { when: { event: alarm-raised }, do: { acknowledge: all } }
  - { wait: 20, do: { command: BA DER 10b } }
  - { wait: 20, do: { message: { kind: call-maintenance, element: "DER:10b" } } }
  - when: { train: 3001, reaches: DER }
    wait: 30
    do: { message: { kind: pass-signal, train: 3001, element: "DER:S1" } }
