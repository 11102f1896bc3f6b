title: { es: Paso a nivel sin protección, en: A failed level crossing }
briefing:
  es: >-
    Lleva Derqui, con el enrutamiento automático encendido. Vienen el 3001, de José C. Paz, y el 3002, de Pilar. Si algo
    falla, avise a mantenimiento y no deje que ningún otro maquinista lo descubra por sí mismo.
  en: >-
    You have Derqui, with automatic routing on. Train 3001 is coming from José C. Paz, and 3002 from Pilar. If anything
    fails, report it, and leave no other driver to find it unwarned.
line: san-martin
level: 2
minutes: 18
practice: true

timetable:
  services:
    up:
      train: local
      number: 3001
      calls:
        [{ at: JCP, track: "1", departs: "06:58" }, { at: DER, track: "1", departs: "07:06" },
         { at: PIL, track: "1", arrives: "07:14" }]
    down:
      train: local
      number: 3002
      calls:
        [{ at: PIL, track: "2", departs: "07:01" }, { at: DER, track: "2", departs: "07:08" },
         { at: JCP, track: "2", arrives: "07:17" }]

start: { at: "07:00" }

events:
  - { wait: 45, spread: 30, do: { fault: { kind: crossing-failed, element: "DER:PN2" } } }
  - { id: alarm, when: { event: alarm-raised, element: "DER:PN2" }, do: [] }

objectives:
  - id: report
    text: { es: Avisar a mantenimiento del paso a nivel PN2, en: Report crossing PN2 to maintenance }
    when: { message: call-maintenance, element: "DER:PN2" }
    after: alarm
    within: 180
    weight: 2
    essential: true
    hints:
      - es: Las barreras de Entre Ríos no bajan. Envíe el telefonema de aviso a mantenimiento para DER PN2.
        en: The barriers at Entre Ríos do not fall. Send the message that calls maintenance, for DER PN2.
  - id: warn
    text: { es: Prevenir al tren 3002 antes de que salga de Derqui, en: Warn train 3002 before it leaves Derqui }
    when:
      any:
        - { message: run-on-sight, train: 3002, element: ["DER:PN2", "DER:CV2/46.8"] }
        - message: speed-notice
          train: 3002
          where: &over { track: 2, pk_start: <= 47.7, pk_end: ">= 47.7", speed: <= 15 }
        - { event: tsr-active, where: *over }
        - { call: repaired, element: "DER:PN2" }
    after: alarm
    until: { train: 3002, reaches: "DER:CV2/47.9" }
    weight: 3
    essential: true
    hints:
      - es: El 3002 cruzará el mismo paso a nivel, en el PK 47,700. Ordénele por telefonema marcha a la vista por DER PN2.
        en: Train 3002 will meet the same crossing, at PK 47.700. Send it the message to run on sight over DER PN2.
  - id: through
    text: { es: Hacer pasar el tren 3002 hacia José C. Paz, en: Get train 3002 through towards José C. Paz }
    when: { train: 3002, reaches: "JCP:CVA4/2" }
    after: alarm
    within: 720
    essential: true
    hints:
      - es: Un paso a nivel averiado no cierra ninguna señal. Si retuvo el tren, suéltelo con LIB DER 3002.
        en: A failed crossing holds no signal at stop. If you held the train, let it go with LIB DER 3002.

solution:
  - { when: { event: alarm-raised }, do: { acknowledge: all } }
  - { wait: 25, do: { message: { kind: call-maintenance, element: "DER:PN2" } } }
  - { wait: 30, do: { message: { kind: run-on-sight, train: 3002, element: "DER:PN2" } } }
  - { when: { event: alarm-raised }, do: { acknowledge: all } }
